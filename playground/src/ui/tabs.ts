// A row of tabs, with the keys that the ARIA pattern gives it.

import { byId } from "./dom.ts";

const tabsBeside = (tab: HTMLElement) => [...(tab.parentElement?.querySelectorAll("button") ?? [])];

export function connectTabs(list: HTMLElement, onChoose: () => void): void {
  function choose(tab: HTMLElement): void {
    select(tab);
    tab.focus();
    onChoose();
  }

  for (const tab of list.querySelectorAll("button")) {
    tab.onclick = () => choose(tab);
    tab.onkeydown = (event) => {
      const tabs = tabsBeside(tab).filter(({ hidden }) => !hidden);
      const index = tabs.indexOf(tab);
      const neighbours: Record<string, HTMLElement | undefined> = {
        ArrowLeft: tabs.at(index - 1),
        ArrowRight: tabs[(index + 1) % tabs.length],
        Home: tabs.at(0),
        End: tabs.at(-1),
      };
      const neighbour = neighbours[event.key];
      if (!neighbour) return;
      event.preventDefault();
      choose(neighbour);
    };
  }
}

/** A tab that is hidden while it is chosen gives way to the first. */
export function showTab(tab: HTMLElement, isShown: boolean): void {
  tab.hidden = !isShown;
  const [first] = tabsBeside(tab);
  if (first && !isShown && tab.ariaSelected === "true") select(first);
}

function select(chosen: HTMLElement): void {
  for (const tab of tabsBeside(chosen)) {
    tab.ariaSelected = String(tab === chosen);
    tab.tabIndex = tab === chosen ? 0 : -1;
    byId(tab.getAttribute("aria-controls") ?? "", HTMLElement).hidden = tab !== chosen;
  }
}
