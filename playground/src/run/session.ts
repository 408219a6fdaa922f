// One run of one draft, in a worker of its own.
//
// The worker never blocks. It runs for a short time and answers, and the page asks again. So Stop,
// a pause and a question to the user are all just the page not asking yet.

import type { Draft } from "../draft/draft.ts";
import { Closed, describeFailure, type Engine } from "../engine/engine.ts";
import type { ByteString, Count, Event, Problem, Snapshot } from "../engine/protocol.ts";
import type { Typed } from "./question.ts";

/** The ways to go forward. `play` takes its speed, in steps a second, anew at each step. */
export type Motion =
  { kind: "step"; count: 0 | 1 } | { kind: "run" } | { kind: "play"; speed: () => number };

export type Phase =
  | { kind: "loading" | "running" | "playing" | "asking" | "stopping" }
  | { kind: "paused"; cause: "step" | "breakpoint" | "end" | "stop" | "output" }
  | Extract<Event, { kind: "ended" | "failed" }>
  // After these two there is no machine.
  | { kind: "refused"; problem: Problem }
  | { kind: "lost"; message: string };

export function isUnderWay(phase: Phase | null): boolean {
  return ["loading", "running", "playing", "asking", "stopping"].includes(phase?.kind ?? "");
}

export interface Audience {
  show(phase: Phase, snapshot: Snapshot | null): void;
  write(bytes: ByteString): void;
  ask(question: string, signal: AbortSignal): Promise<Typed | undefined>;
}

/** A run pauses each time that it has written this many bytes. */
const MOST_OUTPUT = 1_000_000;

/** How long Stop waits for a step on huge numbers before it ends the worker. */
const PATIENCE_MS = 2000;

/** A single step that takes longer than this is shown as a run, which can be stopped. */
const SLOW_STEP_MS = 500;

const MOST_FRAMES_A_SECOND = 50;

export class Session {
  readonly #engine: Engine;
  readonly #audience: Audience;
  #snapshot: Snapshot | null = null;
  /** Whether a breakpoint is after the last instruction, as on a last marker. */
  #stopsAtEnd = false;
  #isStopping = false;
  #isClosed = false;
  /** Commands take turns, and each calls off the one before it. */
  #turns: Promise<void> = Promise.resolve();
  #latest = new AbortController();

  constructor(engine: Engine, audience: Audience, draft: Draft, breakpoints: string[]) {
    this.#engine = engine;
    this.#audience = audience;
    this.#takeTurn(async () => {
      const started = await engine.call("start", { program: draft });
      if ("Err" in started) return this.#end({ kind: "refused", problem: started.Err });
      if (draft.input !== "") await this.#give({ text: draft.input, isLast: true });
      this.#snapshot = started.Ok;
      await this.#setBreakpoints(breakpoints);
    });
  }

  move(motion: Motion): void {
    this.#takeTurn(async (signal) => this.#show(await this.#advance(motion, signal)));
  }

  back(): void {
    this.#takeTurn(async () => {
      this.#snapshot = await this.#engine.call("back", {});
      this.#show({ kind: "paused", cause: "step" });
    });
  }

  stop(): void {
    const message =
      "Stopped during a long step. The machine, and any output just before, are lost.";
    const timer = setTimeout(() => this.#end({ kind: "lost", message }), PATIENCE_MS);
    this.#isStopping = true;
    this.#show({ kind: "stopping" });
    this.#takeTurn(async () => {
      clearTimeout(timer);
      this.#isStopping = false;
    });
  }

  setBreakpoints(places: string[]): void {
    this.#setBreakpoints(places).catch((error) => this.#fail(error));
  }

  async profile(): Promise<Count[]> {
    if (!this.#snapshot) return [];
    return this.#engine.call("profile", {}).catch(() => []);
  }

  close(): void {
    this.#isClosed = true;
    this.#latest.abort();
    this.#engine.close();
  }

  async #setBreakpoints(places: string[]): Promise<void> {
    this.#stopsAtEnd = (await this.#engine.call("setBreakpoints", { places })) > 0;
  }

  #takeTurn(command: (signal: AbortSignal) => Promise<void>): void {
    this.#latest.abort();
    this.#latest = new AbortController();
    const { signal } = this.#latest;
    this.#turns = this.#turns.then(() => command(signal)).catch((error) => this.#fail(error));
  }

  /** Goes forward until something ends the motion, and says what that was. */
  async #advance(motion: Motion, signal: AbortSignal): Promise<Phase> {
    const moving: Phase = { kind: motion.kind === "play" ? "playing" : "running" };
    let written = 0;

    // Even a motion that is already called off goes once, so that no quick click on Step is lost.
    do {
      if (motion.kind !== "step") this.#show(moving);
      const { steps, seconds } = pace(motion);
      const slow = setTimeout(() => this.#show(moving), SLOW_STEP_MS);
      const { event, output, snapshot } = await this.#engine.call("advance", { steps });
      clearTimeout(slow);
      const hasMoved = snapshot.status.steps !== this.#snapshot?.status.steps;
      this.#snapshot = snapshot;
      this.#audience.write(output);
      written += output.length;

      if (event.kind === "ended" && hasMoved && this.#stopsAtEnd) {
        return { kind: "paused", cause: "end" };
      }
      if (event.kind === "ended" || event.kind === "failed") return event;
      if (event.kind === "stopped") return { kind: "paused", cause: "breakpoint" };
      if (written >= MOST_OUTPUT) return { kind: "paused", cause: "output" };
      if (event.kind === "needsInput") {
        this.#show({ kind: "asking" });
        const typed = await this.#audience.ask(event.question, signal);
        if (typed) await this.#give(typed);
        continue;
      }
      if (motion.kind === "step") return { kind: "paused", cause: "step" };

      const wait = seconds + (event.kind === "pause" ? event.seconds : 0);
      if (wait > 0) {
        this.#show(moving);
        await sleep(wait, signal);
      }
    } while (!signal.aborted);
    return { kind: "paused", cause: "stop" };
  }

  async #give({ text, isLast }: Typed): Promise<void> {
    await this.#engine.call("giveInput", { bytes: [...new TextEncoder().encode(text)], isLast });
  }

  #show(phase: Phase): void {
    if (this.#isClosed) return;
    const isOverruled = this.#isStopping && isUnderWay(phase);
    this.#audience.show(isOverruled ? { kind: "stopping" } : phase, this.#snapshot);
  }

  #fail(error: unknown): void {
    if (!(error instanceof Closed)) this.#end({ kind: "lost", message: describeFailure(error) });
  }

  #end(phase: Phase): void {
    this.#snapshot = null;
    this.#show(phase);
    this.close();
  }
}

/** How many steps to ask for at once, and how long to wait after them. */
function pace(motion: Motion): { steps: number | null; seconds: number } {
  if (motion.kind !== "play")
    return { steps: motion.kind === "step" ? motion.count : null, seconds: 0 };
  const steps = Math.ceil(motion.speed() / MOST_FRAMES_A_SECOND);
  return { steps, seconds: steps / motion.speed() };
}

async function sleep(seconds: number, signal: AbortSignal): Promise<void> {
  if (signal.aborted) return;
  const { promise, resolve } = Promise.withResolvers<void>();
  // A timer for longer than this would go off at once.
  const timer = setTimeout(resolve, Math.min(1000 * seconds, 2 ** 31 - 1));
  signal.onabort = () => resolve();
  await promise;
  clearTimeout(timer);
}
