// The line that says how the run stands.

import type { Snapshot } from "../engine/protocol.ts";
import { byId } from "../ui/dom.ts";
import { counted, placed, position, visible } from "../ui/wording.ts";
import { MOST_OUTPUT, type Phase } from "./session.ts";

const FAULT_STATUS = 1;

const PAUSES = {
  step: "Paused.",
  breakpoint: "Paused at a breakpoint.",
  stop: "Stopped.",
  output: `Paused after ${counted(MOST_OUTPUT, "byte")} of output, which may never end.`,
};

const bar = byId("status", HTMLElement);
const message = byId("status-message", HTMLElement);
const next = byId("status-next", HTMLElement);
const steps = byId("status-steps", HTMLElement);

export function showStatus(phase: Phase | null, snapshot: Snapshot | null): void {
  bar.dataset.phase = phase?.kind ?? "ready";
  const text = phase ? visible(describe(phase)) : "Ready. Programs run on alphac’s interpreter.";
  // A screen reader speaks each time that this is set.
  if (message.textContent !== text) message.textContent = text;

  const isInView = phase?.kind === "paused" || phase?.kind === "playing";
  const meaning = isInView ? snapshot?.status.next : null;
  next.textContent = meaning ? `${position(meaning.range)} ${visible(meaning.text)}` : "";
  steps.textContent = snapshot ? counted(snapshot.status.steps, "step") : "";
}

function describe(phase: Phase): string {
  switch (phase.kind) {
    case "running":
      return "Running on the interpreter, until it ends or you press Stop.";
    case "playing":
      return "Playing.";
    case "asking":
      return "Waiting for input.";
    case "paused":
      return PAUSES[phase.cause];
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
