/** The SPARQL editor. The server's own parser finds the errors, so the two never disagree. */

import {
  acceptCompletion,
  autocompletion,
  closeBrackets,
  closeBracketsKeymap,
} from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { sparql } from "@codemirror/legacy-modes/mode/sparql";
import { type Diagnostic, linter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { EditorView, keymap, lineNumbers, placeholder } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import type { Fault } from "../documents";
import { el } from "../dom";
import { read } from "../server";
import { declaredIn, type Names } from "../terms";
import { completions } from "./completion";

const COLOURS = HighlightStyle.define([
  { tag: [tags.keyword, tags.standard(tags.variableName)], class: "keyword" },
  { tag: tags.local(tags.variableName), class: "variable" },
  { tag: tags.atom, class: "name" },
  { tag: [tags.string, tags.meta], class: "string" },
  { tag: tags.comment, class: "muted" },
]);

export class Editor {
  readonly element = el("div", { class: "editor" });
  private readonly view: EditorView;

  constructor(
    private readonly names: Names,
    run: () => void,
    changed: () => void,
  ) {
    const runNow = () => {
      run();
      return true;
    };
    this.view = new EditorView({
      parent: this.element,
      root: document,
      extensions: [
        EditorView.cspNonce.of(document.querySelector("script")?.nonce ?? ""),
        EditorView.contentAttributes.of({ "aria-label": "SPARQL query" }),
        EditorView.updateListener.of((update) => update.docChanged && changed()),
        keymap.of([
          { key: "Ctrl-Enter", run: runNow },
          { key: "Meta-Enter", run: runNow },
          { key: "Tab", run: acceptCompletion },
          ...closeBracketsKeymap,
          ...defaultKeymap,
          ...historyKeymap,
          ...lintKeymap,
        ]),
        StreamLanguage.define(sparql),
        syntaxHighlighting(COLOURS),
        lineNumbers(),
        history(),
        bracketMatching(),
        closeBrackets(),
        placeholder("Write a SPARQL query. Ctrl-Space completes names."),
        autocompletion({ override: [completions(names)], icons: false }),
        linter(() => this.faults(), { delay: 700 }),
      ],
    });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  set text(insert: string) {
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert } });
  }

  /** Underlines a fault, and puts the cursor there. */
  point(fault: Fault): void {
    const diagnostic = this.diagnostic(fault);
    const selection = { anchor: diagnostic.from };
    this.view.dispatch(setDiagnostics(this.view.state, [diagnostic]), { selection, scrollIntoView: true });
    this.view.focus();
  }

  private async faults(): Promise<Diagnostic[]> {
    if (!this.text.trim()) return [];
    // A server that cannot be reached is reported when the query runs.
    const faults = await read<Fault[]>("workbench/faults", { query: this.text }).catch(() => []);
    return faults.map((fault) => this.diagnostic(fault));
  }

  private diagnostic({ message, line, column }: Fault): Diagnostic {
    const doc = this.view.state.doc;
    const row = doc.line(Math.min(line, doc.lines));
    // The server counts code points, and the editor UTF-16 units.
    const before = [...row.text].slice(0, column - 1).join("").length;
    const word = /^\S*/.exec(row.text.slice(before))?.[0] ?? "";
    const prefix = /^([\w-]*):/.exec(word)?.[1];
    const missing =
      prefix !== undefined && !declaredIn(this.text).has(prefix) && this.names.declaration(word);
    const declare = (view: EditorView) => view.dispatch({ changes: { from: 0, insert: missing || "" } });
    const from = row.from + before;
    const actions = missing ? [{ name: `Declare ${prefix}:`, apply: declare }] : [];
    return { from, to: from + word.length, severity: "error", message, actions };
  }
}
