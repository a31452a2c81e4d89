/** Saves a whole result, which the endpoint writes anew in the chosen format. */

import type { Answer } from "../documents";
import { button, el, fill } from "../dom";
import { type Parameters, send } from "../server";
import { failure } from "../states";

/** Each is a name, the server's word for it, and an extension. */
type Format = [string, string, string];

const FOR_ROWS: Format[] = [
  ["CSV", "csv", "csv"],
  ["TSV", "tsv", "tsv"],
  ["JSON", "json", "srj"],
  ["XML", "xml", "srx"],
];
const FOR_GRAPHS: Format[] = [
  ["Turtle", "turtle", "ttl"],
  ["N-Triples", "ntriples", "nt"],
  ["JSON-LD", "jsonld", "jsonld"],
  ["RDF/XML", "rdfxml", "rdf"],
];

export function downloads({ form }: Answer, request: Parameters, failures: HTMLElement): HTMLElement {
  const buttons = (form === "SELECT" || form === "ASK" ? FOR_ROWS : FOR_GRAPHS).map(
    ([name, format, extension]) => {
      const save = async () => {
        fill(failures);
        element.setAttribute("aria-busy", "true");
        try {
          const href = URL.createObjectURL(await (await send("sparql", { ...request, format })).blob());
          el("a", { href, download: `results.${extension}` }).click();
          setTimeout(() => URL.revokeObjectURL(href), 60_000);
        } catch (error) {
          fill(failures, failure(error));
        }
        element.removeAttribute("aria-busy");
      };
      const element = button(name, save, { class: "quiet", "aria-label": `Download ${name}` });
      return element;
    },
  );
  return el("div", { class: "downloads" }, el("span", { class: "muted" }, "Download"), ...buttons);
}
