/** A row of tabs over their panels, with the arrow keys. */

import { button, el } from "./dom";

export class Tabs {
  readonly list: HTMLElement;
  private readonly tabs: HTMLButtonElement[];

  constructor(
    label: string,
    private readonly panels: [string, HTMLElement][],
    private readonly shown: (position: number) => void = () => {},
  ) {
    this.tabs = panels.map(([name, panel], at) => {
      panel.setAttribute("role", "tabpanel");
      panel.setAttribute("aria-label", name);
      return button(name, () => this.select(at), { role: "tab" });
    });
    this.list = el("div", { role: "tablist", "aria-label": label }, ...this.tabs);
    this.list.addEventListener("keydown", (event) => {
      const step = { ArrowRight: 1, ArrowLeft: panels.length - 1 }[event.key];
      if (!step) return;
      const next = (this.tabs.findIndex((tab) => tab === event.target) + step) % panels.length;
      this.select(next);
      this.tabs[next]?.focus();
    });
    this.mark(0);
  }

  select(position: number): void {
    this.mark(position);
    this.shown(position);
  }

  private mark(position: number): void {
    this.tabs.forEach((tab, at) => {
      tab.setAttribute("aria-selected", String(at === position));
      tab.tabIndex = at === position ? 0 : -1;
    });
    this.panels.forEach(([, panel], at) => (panel.hidden = at !== position));
  }
}
