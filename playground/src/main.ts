// Makes the parts of the page, and tells each when the draft changes.

import { catalogue } from "./catalogue.ts";
import { CompilerPanel } from "./compiler/panel.ts";
import type { Draft } from "./draft/draft.ts";
import { connectFiles } from "./draft/files.ts";
import { connectSharing } from "./draft/sharing.ts";
import { Workspace } from "./draft/workspace.ts";
import { Checker } from "./editor/checker.ts";
import { Editor } from "./editor/editor.ts";
import { MachinePanel } from "./machine/panel.ts";
import { Runner } from "./run/runner.ts";
import { byId } from "./ui/dom.ts";
import { connectTabs } from "./ui/tabs.ts";

const editor = new Editor(byId("source", HTMLElement));
const workspace = new Workspace(editor);
const checker = new Checker(editor);
const machine = new MachinePanel();
const runner = new Runner(workspace, editor, machine);
const compiler = new CompilerPanel(workspace, editor);

function follow(draft: Draft): void {
  document.title = `${catalogue[draft.language].title} · alphac playground`;
  for (const page of byId("manual", HTMLElement).querySelectorAll("article")) {
    page.hidden = page.dataset.language !== draft.language;
  }
  machine.language = draft.language;
  runner.abandon();
  checker.checkSoon(draft);
  compiler.refreshSoon();
}

checker.onMachine = (language, initial) => machine.setInitial(language, initial);
workspace.onChange = follow;
workspace.onReplace = () => runner.reset();
follow(workspace.draft);
connectTabs(byId("tabs", HTMLElement), () => compiler.refresh());
connectFiles(workspace);
void connectSharing(workspace);
