/** The queries that ran lately in this browser, latest first. */

import { button, el, fill } from "../dom";
import { keep, recall } from "../storage";

const MOST_KEPT = 30;

export class History {
  readonly element = el("section", { class: "history" });

  constructor(private readonly choose: (query: string) => void) {
    this.draw(stored());
  }

  add(query: string): void {
    this.store([query, ...stored().filter((other) => other !== query)].slice(0, MOST_KEPT));
  }

  private store(queries: string[]): void {
    keep("history", queries);
    this.draw(queries);
  }

  private draw(queries: string[]): void {
    const items = queries.map((query) => {
      const gist = query
        .replace(/^\s*(PREFIX\s+\S*\s*<[^>]*>|#.*)/gim, "")
        .replace(/\s+/g, " ")
        .trim();
      return el(
        "li",
        {},
        button(gist.slice(0, 160), () => this.choose(query), { title: query.slice(0, 2000) }),
      );
    });
    const clear = button("Clear", () => this.store([]), {
      class: "quiet",
      "aria-label": "Clear the history",
    });
    fill(
      this.element,
      el("header", {}, el("h2", {}, "History"), items.length > 0 && clear),
      items.length
        ? el("ul", {}, ...items)
        : el("p", { class: "muted" }, "Queries that you run appear here."),
    );
  }
}

function stored(): string[] {
  const found = recall("history");
  return Array.isArray(found) ? found.map(String) : [];
}
