// Makes the parts of the page, and tells each when the program changes.

import { catalogue } from "./catalogue.ts";
import { CompilerPanel } from "./compiler/panel.ts";
import { connectDownloads } from "./download/menu.ts";
import { flags } from "./draft/form.ts";
import { Checker } from "./editor/checker.ts";
import { Editor } from "./editor/editor.ts";
import { showLetters } from "./editor/letters.ts";
import { MachinePanel } from "./machine/panel.ts";
import { showExamples } from "./programs/examples.ts";
import { connectFiles } from "./programs/files.ts";
import { Library } from "./programs/library.ts";
import { connectList } from "./programs/list.ts";
import { connectSharing } from "./programs/sharing.ts";
import { connectUnkeptWarning } from "./programs/unkept.ts";
import { type Change, Workspace } from "./programs/workspace.ts";
import { Runner } from "./run/runner.ts";
import { byId } from "./ui/dom.ts";
import { showManual } from "./ui/manual.ts";
import { revealViews } from "./ui/screen.ts";
import { connectTabs } from "./ui/tabs.ts";

const library = new Library();
connectUnkeptWarning(library);
const editor = new Editor(byId("source", HTMLElement));
const workspace = new Workspace(library, editor);
const checker = new Checker(editor);
const machine = new MachinePanel();
const runner = new Runner(workspace, editor, machine);
const compiler = new CompilerPanel(workspace, editor);

function follow(change: Change): void {
  const { name, language, options } = workspace.entry;
  document.title = `${catalogue[language].title} · ${name} · alphac playground`;
  byId("program-name", HTMLElement).textContent = name;
  byId("option-count", HTMLElement).textContent = String(flags(options).length || "");
  showExamples(workspace);
  void showManual(language);

  machine.language = language;
  if (change === "program") showLetters(workspace, null);
  runner.follow(change);
  compiler.refreshSoon();
  if (change === "program" || change === "meaning") checker.checkSoon(workspace.draft);
}

checker.onAnalysis = (language, analysis) => {
  machine.setInitial(language, analysis.machine);
  showLetters(workspace, analysis.letters);
};
workspace.onChange = follow;
follow("program");
connectTabs(byId("tabs", HTMLElement), () => {
  compiler.refresh();
  void showManual(workspace.entry.language);
  revealViews();
});
connectList(library, workspace);
connectFiles(workspace);
connectDownloads(workspace);
void connectSharing(workspace);

// Until now, what was typed would have been overwritten.
for (const part of document.querySelectorAll("[inert]")) part.removeAttribute("inert");
byId("starting", HTMLElement).remove();
