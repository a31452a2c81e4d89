/** RDF terms on the page. An IRI links to its page here, never to itself, whatever its scheme. */

import type { Term } from "./documents";
import { el } from "./dom";
import { link } from "./links";

const XSD = "http://www.w3.org/2001/XMLSchema#";
const LOCAL = /^[\p{L}\p{N}_](?:[\p{L}\p{N}_.-]*[\p{L}\p{N}_-])?$/u;
const BARE = new Set(["integer", "decimal", "double", "boolean"].map((name) => `^^<${XSD}${name}>`));

function parts(literal: Term): [string, string] {
  const end = literal.lastIndexOf('"');
  return [literal.slice(1, end), literal.slice(end + 1)];
}

/** As in SPARQL JSON results. */
export function binding(term: Term): Record<string, string> {
  if (term.startsWith("<")) return { type: "uri", value: term.slice(1, -1) };
  if (term.startsWith("_:")) return { type: "bnode", value: term.slice(2) };
  const [value, suffix] = parts(term);
  if (suffix.startsWith("@")) return { type: "literal", value, "xml:lang": suffix.slice(1) };
  return suffix ? { type: "literal", value, datatype: suffix.slice(3, -1) } : { type: "literal", value };
}

/** Whether a query can hold it between angle brackets. */
export function isWritable(term: Term): boolean {
  return /^<[^\0- <>"{}|^`\\]*>$/.test(term);
}

export class Names {
  readonly prefixes: Map<string, string>;

  constructor(prefixes: Record<string, string>) {
    this.prefixes = new Map(Object.entries(prefixes));
  }

  /** With a query's own prefixes in place of any that they clash with. */
  within(query: string): Names {
    const own = declaredIn(query);
    const taken = new Set(own.values());
    const others = [...this.prefixes].filter(([name, iri]) => !own.has(name) && !taken.has(iri));
    return new Names(Object.fromEntries([...own, ...others]));
  }

  /** A prefixed name if there is one, and otherwise the term itself. */
  spell(term: Term): string {
    for (const [name, iri] of this.prefixes) {
      if (!term.startsWith(iri, 1)) continue;
      const local = term.slice(iri.length + 1, -1);
      if (LOCAL.test(local)) return `${name}:${local}`;
    }
    return term;
  }

  /** What follows the prefix, or else the IRI's last segment. */
  local(term: Term): string {
    const name = this.spell(term);
    return name === term
      ? (/[^/#]*[/#]*$/.exec(term.slice(1, -1).slice(-500))?.[0] ?? "")
      : name.replace(/^.*?:/, "");
  }

  /** The line that declares the prefix of a name from `spell`. */
  declaration(name: string): string {
    const prefix = name.slice(0, name.indexOf(":"));
    return this.prefixes.has(prefix) ? `PREFIX ${prefix}: <${this.prefixes.get(prefix)}>\n` : "";
  }

  /** Shortens each IRI in a text, such as an atom of a plan. */
  shorten(text: string): string {
    return text.replace(/"[^"]*"|<[^<>\s]*>/g, (part) => (part.startsWith("<") ? this.spell(part) : part));
  }

  show(term: Term): HTMLElement {
    if (term.startsWith("_:")) return el("span", { class: "muted" }, term);
    if (term.startsWith("<")) {
      const iri = term.slice(1, -1);
      const spelled = this.spell(term);
      const name = spelled === term ? iri : spelled;
      const local = this.local(term);
      return el(
        "a",
        { class: "iri", href: link("ontology", { iri }), title: iri, "aria-label": name },
        el("span", { class: "muted" }, name.slice(0, name.length - local.length)),
        el("span", {}, local),
      );
    }
    const [text, suffix] = parts(term);
    const note = suffix.startsWith("^^") ? this.spell(suffix.slice(2)) : suffix;
    if (BARE.has(suffix)) return el("span", { class: "number", title: note }, text);
    return el("span", { class: "literal", title: text.slice(0, 2000) }, text, note && el("small", {}, note));
  }
}

export function declaredIn(query: string): Map<string, string> {
  const found = query.replace(/^\s*#.*/gm, "").matchAll(/\bPREFIX\s+([^\s:]*):\s*<([^<>\s]*)>/gi);
  return new Map([...found].map(([, name = "", iri = ""]) => [name, iri]));
}
