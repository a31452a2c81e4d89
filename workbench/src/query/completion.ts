/** Completes variables, keywords, prefixes, and the data's classes and properties. */

import type { Completion, CompletionSource } from "@codemirror/autocomplete";
import { syntaxTree } from "@codemirror/language";
import type { EditorView } from "@codemirror/view";
import type { Entity } from "../documents";
import { read } from "../server";
import { declaredIn, type Names } from "../terms";

const KEYWORDS =
  `SELECT CONSTRUCT DESCRIBE ASK WHERE PREFIX BASE DISTINCT FROM NAMED OPTIONAL UNION MINUS GRAPH
  SERVICE FILTER BIND VALUES EXISTS NOT GROUP ORDER HAVING LIMIT OFFSET COUNT SUM AVG MIN MAX SAMPLE GROUP_CONCAT
  STR LANG DATATYPE BOUND REGEX CONTAINS STRSTARTS CONCAT COALESCE isIRI isBlank isLiteral`.split(/\s+/);
const STANDARD = {
  "http://www.w3.org/1999/02/22-rdf-syntax-ns#": "type",
  "http://www.w3.org/2000/01/rdf-schema#": "label comment subClassOf subPropertyOf domain range",
  "http://www.w3.org/2002/07/owl#": `Thing Nothing Class ObjectProperty DatatypeProperty Restriction onProperty
    someValuesFrom allValuesFrom hasValue intersectionOf unionOf complementOf equivalentClass disjointWith
    inverseOf sameAs differentFrom`,
};
const STANDARD_TERMS = Object.entries(STANDARD).flatMap(([namespace, locals]) =>
  locals.split(/\s+/).map((local) => `<${namespace}${local}>`),
);

export function completions(allNames: Names): CompletionSource {
  let entities: Promise<Entity[]> | undefined;
  const fetchEntities = () =>
    (entities ??= read<Entity[]>("workbench/names").catch(() => {
      entities = undefined;
      return [];
    }));

  return async (context) => {
    const word = context.matchBefore(/[?$]?[\w:\-\u00c0-\uffff]*/);
    if (!word || (word.text.length < 2 && !/[?$:]/.test(word.text) && !context.explicit)) return null;
    const token = syntaxTree(context.state).resolveInner(context.pos, -1);
    if (/comment|string/.test(token.name) || context.matchBefore(/<[^\s<>]*/)) return null;
    const text = context.state.doc.toString();
    const from = word.from;
    if (/^[?$]/.test(word.text)) {
      const others = `${text.slice(0, from)} ${text.slice(word.to)}`.match(/[?$][\w\u00c0-\uffff]+/g);
      return { from, options: [...new Set(others)].map((label) => ({ label })) };
    }
    const names = allNames.within(text);
    if (context.matchBefore(/\bPREFIX\s+[\w:-]*/i)) {
      const declared = declaredIn(text);
      const missing = [...names.prefixes].filter(([name]) => !declared.has(name));
      return { from, options: missing.map(([name, iri]) => ({ label: `${name}: <${iri}>` })) };
    }
    const option = (term: string, detail?: string): Completion => {
      const label = names.spell(term);
      return { label, detail, apply: (view, _, start, end) => insert(view, names, label, start, end) };
    };
    const options = [
      ...(await fetchEntities()).map((entity) => option(entity.term, entity.kind)),
      ...STANDARD_TERMS.map((term) => ({ ...option(term), boost: -1 })),
      ...KEYWORDS.map((label) => ({ label, boost: 1 })),
    ];
    return { from, options, validFor: /^[\w:-]+$/ };
  };
}

/** Declares the name's prefix too, if the query has not. */
function insert(view: EditorView, names: Names, name: string, from: number, to: number): void {
  const isDeclared = declaredIn(view.state.doc.toString()).has(name.slice(0, name.indexOf(":")));
  const declaration = isDeclared ? "" : names.declaration(name);
  view.dispatch({
    changes: [
      { from: 0, insert: declaration },
      { from, to, insert: name },
    ],
    selection: { anchor: from + declaration.length + name.length },
    userEvent: "input.complete",
  });
}
