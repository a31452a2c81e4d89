/** What a place shows while it waits, when it has nothing, and when its request failed. */

import type { Axiom } from "./documents";
import { button, type Child, el, fill } from "./dom";
import { Refusal } from "./server";

export function waiting(text: string): HTMLElement {
  return el("p", { class: "state waiting", role: "status" }, text);
}

export function nothing(text: string): HTMLElement {
  return el("p", { class: "state" }, text);
}

export function failure(error: unknown, retry?: () => void): HTMLElement {
  const axioms = error instanceof Refusal ? error.details.axioms : undefined;
  return el(
    "div",
    { class: "notice error", role: "alert" },
    el("p", {}, error instanceof Error ? error.message : String(error)),
    axioms && axiomList(axioms),
    retry && button("Try again", retry),
  );
}

/** Fills a place with what `make` gives, unless the signal says that it is no longer wanted. */
export async function load(
  place: HTMLElement,
  text: string,
  make: () => Promise<Child[]>,
  signal?: AbortSignal,
): Promise<void> {
  fill(place, waiting(text));
  const content = await make().catch((error) => [failure(error, () => load(place, text, make, signal))]);
  if (!signal?.aborted) fill(place, ...content);
}

const KEYWORD =
  /("(?:[^"\\]|\\.)*"|(?<=^|[\s(])(?:[A-Z][A-Za-z]+:|SubClassOf|SubPropertyOf|EquivalentTo|DisjointWith|DisjointUnionOf|InverseOf|Type|Domain|Range|and|or|not|some|only|value|min|max|exactly|inverse|Self)(?=\s|$))/;

/** Axioms in Manchester syntax, under the names of their files. */
export function axiomList(axioms: Axiom[]): HTMLElement {
  const marked = (text: string) =>
    text.split(KEYWORD).map((part, at) => (at % 2 && !part.startsWith('"') ? el("b", {}, part) : part));
  const groups = [...new Set(axioms.map((axiom) => axiom.file))].flatMap((file) => [
    file && el("h3", { title: file }, file.split(/[/\\]/).findLast(Boolean)),
    el(
      "ul",
      {},
      ...axioms.filter((one) => one.file === file).map((one) => el("li", {}, ...marked(one.text))),
    ),
  ]);
  return el("div", { class: "axioms" }, ...groups);
}
