// The buttons and keys that move a run.

import { byId } from "../ui/dom.ts";
import { isUnderWay, type Phase } from "./session.ts";

const COMMANDS = ["run", "stop", "continue", "reset", "back", "step", "play", "break"] as const;

type Command = (typeof COMMANDS)[number];

const KEYS: Record<string, Command> = {
  "Control+Enter": "run",
  "Meta+Enter": "run",
  Escape: "stop",
  F7: "back",
  F8: "continue",
  F9: "break",
  F10: "step",
};

const buttonFor = (command: Command) => byId(command, HTMLButtonElement);

export function connectControls(actions: Record<Command, () => void>): void {
  for (const command of COMMANDS) {
    const button = buttonFor(command);
    button.onclick = () => {
      if (button.ariaDisabled !== "true") actions[command]();
    };
  }

  document.addEventListener("keydown", (event) => {
    if (event.altKey || event.shiftKey || document.querySelector("dialog:modal")) return;
    const modifier = (event.ctrlKey ? "Control+" : "") + (event.metaKey ? "Meta+" : "");
    const command = KEYS[modifier + event.key];
    if (!command) return;
    // While the options are open, Escape is for closing them.
    if (command === "stop" && document.querySelector(":popover-open")) return;
    event.preventDefault();
    buttonFor(command).click();
  });
}

export function showControls(phase: Phase | null, steps: number): void {
  const kind = phase?.kind;
  const isPossible: Record<Command, boolean> = {
    run: true,
    stop: isUnderWay(phase),
    continue: kind === "paused" || kind === "playing",
    reset: phase !== null,
    back: steps > 0,
    step: kind !== "ended" && kind !== "failed",
    play: true,
    break: true,
  };
  // A button that was truly disabled would lose the keyboard's focus.
  for (const command of COMMANDS) buttonFor(command).ariaDisabled = String(!isPossible[command]);
  buttonFor("play").classList.toggle("playing", kind === "playing");
  buttonFor("play").textContent = kind === "playing" ? "Pause" : "Play";
}
