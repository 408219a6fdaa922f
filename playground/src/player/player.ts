// The script of a downloaded page. It runs one program, with input and output and no other view.

import { Engine, prepare } from "../engine/engine.ts";
import type { Snapshot } from "../engine/protocol.ts";
import { Output } from "../run/output.ts";
import { Question } from "../run/question.ts";
import { type Audience, isUnderWay, type Phase, Session } from "../run/session.ts";
import { showStatus } from "../run/status.ts";
import { fromBase64 } from "../ui/base64.ts";
import { byId } from "../ui/dom.ts";
import { limitLength } from "../ui/limit.ts";
import type { Cargo } from "./cargo.ts";

const cargo: Cargo = JSON.parse(byId("cargo", HTMLScriptElement).text);
const parts = prepare(cargo.worker, fromBase64(cargo.module));
const input = byId("input", HTMLTextAreaElement);
const stop = byId("stop", HTMLButtonElement);
const goOn = byId("continue", HTMLButtonElement);
const output = new Output();
const question = new Question();
let session: Session | null = null;

const audience: Audience = {
  show,
  write: (bytes) => output.append(bytes),
  ask: (text, signal) => question.ask(text, signal),
};

function show(phase: Phase, snapshot: Snapshot | null): void {
  showStatus(phase, snapshot);
  stop.disabled = !isUnderWay(phase);
  goOn.disabled = phase.kind !== "paused";
  if (!isUnderWay(phase)) question.hide();
  if (snapshot) output.showUpTo(snapshot.status.outputLength);
}

function run(): void {
  session?.close();
  output.clear();
  question.clear();
  question.hide();
  session = new Session(new Engine(parts), audience, { ...cargo.draft, input: input.value }, []);
  session.move({ kind: "run" });
  show({ kind: "running" }, null);
}

document.title = cargo.name;
byId("program-name", HTMLElement).textContent = cargo.name;
input.value = cargo.draft.input;
limitLength(input, "That input");
byId("run", HTMLButtonElement).onclick = run;
stop.onclick = () => session?.stop();
goOn.onclick = () => session?.move({ kind: "run" });
run();
