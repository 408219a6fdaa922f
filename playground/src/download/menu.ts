// The Download menu.

import { describeFailure } from "../engine/engine.ts";
import type { Entry } from "../programs/entry.ts";
import type { Workspace } from "../programs/workspace.ts";
import { button, byId, element } from "../ui/dom.ts";
import { complain, inform } from "../ui/notice.ts";
import { downloadExecutable } from "./executable.ts";
import { downloadPage } from "./page.ts";
import { SYSTEMS } from "./systems.ts";

/** The runtimes that were there when the page was built. */
declare const RUNTIMES: string[];

const menu = byId("downloads", HTMLElement);

export function connectDownloads(workspace: Workspace): void {
  const choose = async (download: (entry: Entry) => Promise<void>) => {
    menu.hidePopover();
    inform(`Preparing ${workspace.entry.name} for download…`);
    await download(workspace.entry).catch((error) => complain(describeFailure(error)));
  };

  const choices = SYSTEMS.map((system) => {
    if (!RUNTIMES.includes(system.runtime)) {
      return element("small", "", `${system.title} is not in this copy of the page.`);
    }
    return button(system.title, () => choose((entry) => downloadExecutable(entry, system)));
  });
  byId("executables", HTMLElement).append(...choices);
  byId("download-page", HTMLButtonElement).onclick = () => choose(downloadPage);
}
