/** The Data view: sizes, warnings, files with their imports, named graphs and prefixes. */

import type { LoadedFile, Overview, Stats } from "./documents";
import { type Child, el } from "./dom";
import { count, counted } from "./figures";
import { read } from "./server";
import { load, nothing } from "./states";

const MOST_LISTED = 1000;

export class DataView {
  readonly element = el("div", { class: "view data" });

  constructor(private readonly overview: Overview) {}

  open(): void {
    void load(this.element, "Reading the list of files…", async () => {
      const [stats, files] = await Promise.all([read<Stats>("stats"), read<LoadedFile[]>("workbench/files")]);
      const graphs = stats.named_graphs.map((graph) => [graph.name, count(graph.triples)]);
      const prefixes = Object.entries(this.overview.prefixes).map(([name, iri]) => [`${name}:`, iri]);
      return [
        el("h1", {}, "Data"),
        el(
          "p",
          { class: "muted" },
          "SPARQL clients connect to ",
          el("code", {}, new URL("sparql", location.href).href),
        ),
        sizes(stats),
        card("Warnings", ...warnings(stats)),
        card(
          "Files",
          listing(
            ["File", "Imports", "Syntax", "Triples"],
            files.map((file) => fileRow(file, files)),
          ),
        ),
        graphs.length > 0 && card("Named graphs", listing(["Name", "Triples"], graphs)),
        card("Prefixes", listing(["Prefix", "Namespace"], prefixes)),
        el(
          "footer",
          { class: "muted" },
          `Scops ${this.overview.version} · `,
          el("a", { href: "assets/licences.txt" }, "Licences of the libraries in this page"),
        ),
      ];
    });
  }
}

function sizes(stats: Stats): HTMLElement {
  const tiles = (["triples", "axioms", "classes", "properties", "individuals"] as const).map((name) => {
    const value = stats[name];
    return (
      value !== undefined && el("div", { class: "card" }, el("dt", {}, name), el("dd", {}, count(value)))
    );
  });
  return el("dl", { class: "tiles" }, ...tiles);
}

function warnings({ warnings, complete }: Stats): Child[] {
  if (!warnings.length) return [nothing("Everything loaded without a warning.")];
  return [
    !complete && el("p", { class: "notice" }, "Something was left out, so some answers may be incomplete."),
    el(
      "ul",
      { class: "listing", tabindex: 0 },
      ...warnings.slice(0, MOST_LISTED).map((one) => el("li", {}, one)),
    ),
    warnings.length > MOST_LISTED &&
      nothing(`There are ${counted(warnings.length, "warning")}. /stats lists all.`),
  ];
}

function fileRow(file: LoadedFile, files: LoadedFile[]): Child[] {
  const name = (one?: LoadedFile) => one?.location.split(/[/\\]/).findLast(Boolean);
  const ontology =
    file.ontology?.startsWith("<") && !file.ontology.startsWith("<file:") && file.ontology.slice(1, -1);
  return [
    el("div", { title: file.location }, el("b", {}, name(file)), el("div", { class: "muted" }, ontology)),
    file.imports.map((at) => name(files[at])).join(", ") || el("span", { class: "muted" }, "none"),
    file.syntax,
    count(file.triples),
  ];
}

function card(title: string, ...content: Child[]): HTMLElement {
  return el("section", { class: "card" }, el("h2", { class: "bar" }, title), ...content);
}

function listing(heads: string[], rows: Child[][]): HTMLElement {
  if (!rows.length) return nothing("There are none.");
  const row = (tag: "th" | "td", cells: Child[]) =>
    el("tr", {}, ...cells.map((cell, at) => el(tag, { class: heads[at] === "Triples" && "figure" }, cell)));
  const body = rows.slice(0, MOST_LISTED).map((cells) => row("td", cells));
  return el(
    "div",
    { class: "listing", tabindex: 0 },
    el("table", {}, el("thead", {}, row("th", heads)), el("tbody", {}, ...body)),
    rows.length > MOST_LISTED && nothing(`These are the first ${count(MOST_LISTED)}. /stats lists all.`),
  );
}
