// A row of tabs, with the keys that the ARIA pattern gives it.

import { byId } from "./dom.ts";

export function connectTabs(list: HTMLElement, onChoose: () => void): void {
  const tabs = [...list.querySelectorAll("button")];
  const panelOf = (tab: HTMLElement) => byId(tab.getAttribute("aria-controls") ?? "", HTMLElement);

  function choose(chosen: HTMLElement): void {
    for (const tab of tabs) {
      tab.ariaSelected = String(tab === chosen);
      tab.tabIndex = tab === chosen ? 0 : -1;
      panelOf(tab).hidden = tab !== chosen;
    }
    chosen.focus();
    onChoose();
  }

  for (const [index, tab] of tabs.entries()) {
    const neighbours: Record<string, HTMLElement | undefined> = {
      ArrowLeft: tabs.at(index - 1),
      ArrowRight: tabs[(index + 1) % tabs.length],
      Home: tabs.at(0),
      End: tabs.at(-1),
    };
    tab.onclick = () => choose(tab);
    tab.onkeydown = (event) => {
      const neighbour = neighbours[event.key];
      if (!neighbour) return;
      event.preventDefault();
      choose(neighbour);
    };
  }
}
