// The line that says how the run stands.

import type { Snapshot } from "../engine/protocol.ts";
import { byId } from "../ui/dom.ts";
import { counted, placed, position, visible } from "../ui/wording.ts";
import type { Phase } from "./session.ts";

const FAULT_STATUS = 1;

const PAUSES = {
  step: "Paused.",
  breakpoint: "Paused at a breakpoint.",
  end: "Paused at a breakpoint, where the program ends.",
  stop: "Stopped.",
};

const bar = byId("status", HTMLElement);
const message = byId("status-message", HTMLElement);
const next = byId("status-next", HTMLElement);
const steps = byId("status-steps", HTMLElement);

export function showStatus(phase: Phase | null, snapshot: Snapshot | null): void {
  bar.dataset.phase = phase?.kind ?? "ready";
  const text = visible(describe(phase, snapshot?.status.outputLength ?? 0));
  // A screen reader speaks each time that this is set.
  if (message.textContent !== text) message.textContent = text;

  const isInView = phase?.kind === "paused" || phase?.kind === "playing";
  const meaning = isInView ? snapshot?.status.next : null;
  next.textContent = meaning ? `${position(meaning.range)} ${visible(meaning.text)}` : "";
  steps.textContent = snapshot ? counted(snapshot.status.steps, "step") : "";
}

function describe(phase: Phase | null, written: number): string {
  if (!phase) return "Ready. Programs run on alphac’s interpreter.";
  switch (phase.kind) {
    case "loading":
      return "Waiting for the interpreter to load.";
    case "running":
      return "Running on the interpreter, until it ends or you press Stop.";
    case "playing":
      return "Playing.";
    case "asking":
      return "Waiting for input.";
    case "stopping":
      return "Stopping…";
    case "paused":
      if (phase.cause !== "output") return PAUSES[phase.cause];
      return `Paused after ${counted(written, "byte")} of output, which may never end.`;
    case "ended":
      return `Ended with status ${phase.status}, on the interpreter.`;
    case "failed": {
      const what = phase.status === FAULT_STATUS ? "Fault" : "Stopped";
      return `${what} at ${position(phase.range)}: ${phase.message}`;
    }
    case "refused":
      return placed("Refused", phase.problem);
    case "lost":
      return phase.message;
  }
}
