// Joins the controls to a session, and the session to all that shows it.

import type { Workspace } from "../draft/workspace.ts";
import type { Editor } from "../editor/editor.ts";
import { Engine } from "../engine/engine.ts";
import type { Snapshot } from "../engine/protocol.ts";
import type { MachinePanel } from "../machine/panel.ts";
import { byId } from "../ui/dom.ts";
import { connectControls, showControls } from "./controls.ts";
import { Output } from "./output.ts";
import { Question } from "./question.ts";
import { type Audience, isUnderWay, type Motion, type Phase, Session } from "./session.ts";
import { showStatus } from "./status.ts";

const speed = byId("speed", HTMLSelectElement);
const shade = byId("shade", HTMLInputElement);

export class Runner {
  readonly #workspace: Workspace;
  readonly #editor: Editor;
  readonly #machine: MachinePanel;
  readonly #output = new Output();
  readonly #question = new Question();
  /** The next session's worker, started early so that Run does not wait for it. */
  #spare = new Engine("interpreter");
  #session: Session | null = null;
  #phase: Phase | null = null;

  constructor(workspace: Workspace, editor: Editor, machine: MachinePanel) {
    this.#workspace = workspace;
    this.#editor = editor;
    this.#machine = machine;
    connectControls({
      run: () => this.#begin({ kind: "run" }),
      stop: () => this.#session?.stop(),
      continue: () => this.#move({ kind: "run" }),
      reset: () => this.reset(),
      back: () => this.#session?.back(),
      step: () => this.#move({ kind: "step" }),
      play: () => this.#playOrPause(),
      break: () => editor.toggleBreakpoint(),
    });
    editor.onBreakpoints = () => this.#session?.setBreakpoints(editor.breakpoints);
    shade.onchange = () => this.#shade();
    this.#show(null, null);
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
    const engine = this.#spare.isFree ? this.#spare : new Engine("interpreter");
    this.#spare = new Engine("interpreter");

    const audience: Audience = {
      show: (phase, snapshot) => this.#show(phase, snapshot),
      write: (bytes) => this.#output.append(bytes),
      ask: (question, signal) => this.#question.ask(question, signal),
    };
    this.#session = new Session(engine, audience, this.#workspace.draft, this.#editor.breakpoints);
    this.#session.begin(motion);
    this.#show({ kind: "running" }, null);
  }

  #show(phase: Phase | null, snapshot: Snapshot | null): void {
    const wasRunning = this.#phase?.kind === "running";
    const wasSilent = this.#output.isEmpty;
    this.#phase = phase;
    if (phase?.kind === "refused" || phase?.kind === "lost") this.#session = null;
    showControls(phase, snapshot?.status.steps ?? 0);
    showStatus(phase, snapshot);
    if (phase?.kind === "stopping") return;
    if (!isUnderWay(phase)) this.#question.hide();
    if (snapshot) this.#output.showUpTo(snapshot.status.outputLength);
    if (wasRunning && (phase?.kind === "running" ? wasSilent : isResult(phase))) {
      this.#output.reveal();
    }

    // At full speed, marks that follow the run would only flicker.
    const isBlur = phase?.kind === "running";
    const next = isBlur ? null : (snapshot?.status.next?.range ?? null);
    this.#machine.show(snapshot, isBlur, next ? this.#editor.slice(next) : "");
    this.#editor.showNext(next, phase?.kind === "failed" ? "fault" : "next");
    if (!isBlur) void this.#shade();
  }

  async #shade(): Promise<void> {
    const session = this.#session;
    const counts = session && shade.checked ? await session.profile() : [];
    if (session === this.#session) this.#editor.showCounts(shade.checked ? counts : []);
  }
}

/** Whether the user now wants the output. After other pauses it is the source or the machine. */
function isResult(phase: Phase | null): boolean {
  if (phase?.kind === "paused") return phase.cause === "output";
  return phase?.kind === "ended" || phase?.kind === "failed";
}
