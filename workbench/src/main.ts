/** Starts the page, and shows the view that its address names. Views keep their state while hidden. */

import { DataView } from "./data";
import type { Overview } from "./documents";
import { currentLink } from "./links";
import { OntologyView } from "./ontology/view";
import { QueryView } from "./query/view";
import { closeWhy } from "./results/why";
import { read } from "./server";
import { load } from "./states";
import { Names } from "./terms";
import { offerThemes } from "./theme";

interface View {
  element: HTMLElement;
  open(parameters: URLSearchParams): void;
}

function follow(views: Map<string, View>): void {
  const [asked, parameters] = currentLink();
  const name = views.has(asked) ? asked : "query";
  closeWhy();
  scrollTo(0, 0);
  views.forEach((view, each) => (view.element.hidden = each !== name));
  for (const item of document.querySelectorAll<HTMLAnchorElement>(".masthead nav a")) {
    item.setAttribute("aria-current", item.hash === `#${name}` ? "page" : "false");
    if (item.hash === `#${name}`) document.title = `${item.textContent} · Scops`;
  }
  views.get(name)?.open(parameters);
}

offerThemes(document.getElementById("theme")!);
void load(document.querySelector("main")!, "Reading the data…", async () => {
  const overview = await read<Overview>("workbench/overview");
  const names = new Names(overview.prefixes);
  const views = new Map<string, View>([
    ["query", new QueryView(overview, names)],
    ["ontology", new OntologyView(overview, names)],
    ["data", new DataView(overview)],
  ]);
  addEventListener("hashchange", () => follow(views));
  follow(views);
  return [...views.values()].map((view) => view.element);
});
