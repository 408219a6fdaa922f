// Joins the controls to a session, and the session to all that shows it.

import type { Editor } from "../editor/editor.ts";
import { Engine } from "../engine/engine.ts";
import { loadEngine } from "../engine/loading.ts";
import type { Snapshot } from "../engine/protocol.ts";
import type { MachinePanel } from "../machine/panel.ts";
import type { Change, Workspace } from "../programs/workspace.ts";
import { byId } from "../ui/dom.ts";
import { revealViews } from "../ui/screen.ts";
import { connectAnswers } from "./answers.ts";
import { connectControls, showControls } from "./controls.ts";
import { Output } from "./output.ts";
import { Question } from "./question.ts";
import { type Audience, isUnderWay, type Motion, type Phase, Session } from "./session.ts";
import { showStatus } from "./status.ts";

/** How often the shading follows a run at full speed. */
const SHADING_MS = 400;

const startEngine = () => new Engine(loadEngine("interpreter"));

const speed = byId("speed", HTMLSelectElement);
const shade = byId("shade", HTMLInputElement);

export class Runner {
  readonly #workspace: Workspace;
  readonly #editor: Editor;
  readonly #machine: MachinePanel;
  readonly #output = new Output();
  readonly #question = new Question();
  /** The next session's worker, started early so that Run does not wait for it. */
  #spare = startEngine();
  #session: Session | null = null;
  #phase: Phase | null = null;
  #isLoaded = false;
  /** Whether the run takes its input from answers, so that Input is nothing to it. */
  #asks = false;
  #shadedAt = 0;

  constructor(workspace: Workspace, editor: Editor, machine: MachinePanel) {
    this.#workspace = workspace;
    this.#editor = editor;
    this.#machine = machine;
    connectControls({
      run: () => this.#begin({ kind: "run" }),
      stop: () => (this.#isLoaded ? this.#session?.stop() : this.abandon()),
      continue: () => this.#move({ kind: "run" }),
      reset: () => this.reset(),
      back: () => this.#session?.back(),
      // A first step only goes up to the first instruction.
      step: () => this.#move({ kind: "step", count: this.#session ? 1 : 0 }),
      play: () => this.#playOrPause(),
      break: () => editor.toggleBreakpoint(),
    });
    connectAnswers(() => this.abandon());
    editor.addEventListener("breakpoints", () => {
      this.#session?.setBreakpoints(editor.breakpointPlaces);
    });
    shade.onchange = () => this.#shade();
    this.#show(null, null);

    // A run reports any failure.
    const onLoaded = () => {
      this.#isLoaded = true;
      this.#show(this.#phase && { kind: "running" }, null);
    };
    loadEngine("interpreter").then(onLoaded, onLoaded);
  }

  follow(change: Change): void {
    if (change === "program") this.reset();
    else if (change === "meaning" || (change === "input" && !this.#asks)) this.abandon();
  }

  /** Forgets the run. Its output stays, to be read while the program is mended. */
  abandon(): void {
    if (!this.#session && !this.#phase) return;
    this.#session?.close();
    this.#session = null;
    this.#show(null, null);
  }

  /** Forgets the run, with its output and answers. */
  reset(): void {
    this.abandon();
    this.#output.clear();
    this.#question.clear();
  }

  #playOrPause(): void {
    const kind = this.#phase?.kind;
    if (kind === "ended" || kind === "failed") this.abandon();
    if (kind === "playing") this.#session?.stop();
    else this.#move({ kind: "play", speed: () => Number(speed.value) });
  }

  #move(motion: Motion): void {
    if (this.#session) this.#session.move(motion);
    else this.#begin(motion);
  }

  #begin(motion: Motion): void {
    this.reset();
    const engine = this.#spare.isFree ? this.#spare : startEngine();
    this.#spare = startEngine();

    const audience: Audience = {
      show: (phase, snapshot) => this.#show(phase, snapshot),
      write: (bytes) => this.#output.append(bytes),
      ask: (question, signal) => this.#question.ask(question, signal),
    };
    const { draft } = this.#workspace;
    this.#asks = draft.input === "";
    this.#session = new Session(engine, audience, draft, this.#editor.breakpointPlaces);
    this.#session.move(motion);
    this.#show({ kind: this.#isLoaded ? "running" : "loading" }, null);
  }

  #show(phase: Phase | null, snapshot: Snapshot | null): void {
    const wasRunning = this.#phase?.kind === "running";
    const wasPlaying = this.#phase?.kind === "playing";
    const wasSilent = this.#output.isEmpty;
    this.#phase = phase;
    if (phase?.kind === "refused" || phase?.kind === "lost") this.#session = null;
    showControls(phase, snapshot?.status.steps ?? 0);
    showStatus(this.#isLoaded ? phase : { kind: "loading" }, snapshot);
    if (phase?.kind === "stopping") return;
    if (!isUnderWay(phase)) this.#question.hide();
    if (snapshot) this.#output.showUpTo(snapshot.status.outputLength);
    if (wasRunning && (phase?.kind === "running" ? wasSilent : isResult(phase))) {
      this.#output.reveal();
    } else if (phase?.kind === "playing" ? !wasPlaying : isStep(phase)) {
      revealViews();
    }

    // At full speed, marks that follow the run would only flicker.
    const isBlur = phase?.kind === "running";
    const next = isBlur ? null : (snapshot?.status.next?.range ?? null);
    if (phase?.kind === "lost") this.#machine.showLost();
    else this.#machine.show(snapshot, isBlur, next ? this.#editor.slice(next) : "");
    this.#editor.showNext(next, phase?.kind === "failed" ? "fault" : "next");
    if (!isBlur || performance.now() > this.#shadedAt + SHADING_MS) void this.#shade();
  }

  async #shade(): Promise<void> {
    const session = this.#session;
    // Counting a large program is slow, so the wait for the next count starts after it.
    this.#shadedAt = Number.POSITIVE_INFINITY;
    const counts = session && shade.checked ? await session.profile() : [];
    this.#shadedAt = performance.now();
    if (session === this.#session) this.#editor.showCounts(shade.checked ? counts : []);
  }
}

function isStep(phase: Phase | null): boolean {
  return phase?.kind === "paused" && ["step", "breakpoint", "end"].includes(phase.cause);
}

/** Whether the user now wants the output. After other pauses it is the source or the machine. */
function isResult(phase: Phase | null): boolean {
  if (phase?.kind === "paused") return phase.cause === "output";
  return phase?.kind === "ended" || phase?.kind === "failed";
}
