/** A hierarchy as a tree that opens on demand, or as the list of what a search finds. */

import type { Branch, Term } from "../documents";
import { el, fill } from "../dom";
import { count } from "../figures";
import { nothing } from "../states";
import type { Names } from "../terms";

const MOST_LINES = 300;
/** A tree of at most this many names starts open. */
const FEW_NAMES = 40;

/** One place in the tree. A name with several parents has several. */
interface Line {
  branch: number;
  path: string;
  level: number;
}

export class Tree {
  branches: Branch[] = [];
  children: number[][] = [];
  private readonly list: HTMLElement;
  private readonly note = el("div");
  readonly element: HTMLElement;
  private roots: number[] = [];
  private spelled: string[] = [];
  private readonly opened = new Set<string>();
  private lines: Line[] = [];
  private active = "";
  private chosen = -1;
  private sought = "";
  private limit = MOST_LINES;

  constructor(
    private readonly label: string,
    private readonly names: Names,
    private readonly choose: (term: Term) => void,
  ) {
    this.list = el("div", { role: "tree", tabindex: 0, "aria-label": label });
    const head = el(
      "div",
      { class: "line head" },
      el("span", {}, "Name"),
      el("span", {}, "Known"),
      el("span", {}, "Possible"),
    );
    this.element = el("div", { class: "tree" }, head, this.list, this.note);
    this.list.addEventListener("keydown", (event) => this.press(event));
    this.element.addEventListener("scroll", () => {
      const { scrollTop, clientHeight, scrollHeight } = this.element;
      if (this.limit >= this.lines.length || scrollTop + 2 * clientHeight < scrollHeight) return;
      this.limit += MOST_LINES;
      this.draw();
    });
  }

  /** What is open stays open, if these are the same names in other places. */
  show(branches: Branch[]): void {
    const locals = branches.map((branch) => this.names.local(branch.term));
    const uses = new Map<string, number>();
    for (const local of locals) uses.set(local, (uses.get(local) ?? 0) + 1);
    this.spelled = locals.map((local, at) =>
      uses.get(local) === 1 ? local : this.names.spell(branches[at]!.term),
    );
    this.branches = branches;
    this.children = branches.map(() => []);
    this.roots = [];
    const order = new Intl.Collator("en", { numeric: true });
    for (const at of [...branches.keys()].sort((one, other) => order.compare(locals[one]!, locals[other]!))) {
      for (const parent of branches[at]!.parents) this.children[parent]?.push(at);
      if (!branches[at]!.parents.length) this.roots.push(at);
    }
    let lines = 0;
    for (const line of this.walk(this.roots, "", 1)) {
      if (++lines > MOST_LINES) break;
      if (branches.length <= FEW_NAMES || (line.level === 1 && this.roots.length < 4))
        this.opened.add(line.path);
    }
    this.draw();
  }

  search(text: string): void {
    this.sought = text.trim().toLowerCase();
    this.limit = MOST_LINES;
    this.element.scrollTop = 0;
    this.draw();
    if (!this.sought && this.chosen >= 0) this.reveal(this.chosen);
  }

  /** Marks a name, opening the way to it. -1 marks none. */
  reveal(branch: number): void {
    this.chosen = branch;
    const isThere = this.lines.some((line) => line.branch === branch && line.path === this.active);
    if (branch >= 0 && !this.sought && !isThere) {
      const way = [];
      for (let at: number | undefined = branch; at !== undefined; at = this.branches[at]?.parents[0])
        way.unshift(at);
      this.active = way.reduce((path, at) => {
        this.opened.add(path);
        return `${path}/${at}`;
      }, "");
    }
    this.draw(branch >= 0);
  }

  private *walk(branches: number[], above: string, level: number): Generator<Line> {
    for (const branch of branches) {
      const path = `${above}/${branch}`;
      yield { branch, path, level };
      if (this.opened.has(path)) yield* this.walk(this.children[branch]!, path, level + 1);
    }
  }

  /** Short names first, so that an exact match leads. */
  private matches(): Line[] {
    const found = this.branches.flatMap(({ term, label }, branch) =>
      `${this.names.spell(term)} ${label ?? ""}`.toLowerCase().includes(this.sought) ? [branch] : [],
    );
    found.sort((one, other) => this.spelled[one]!.length - this.spelled[other]!.length);
    return found.map((branch) => ({ branch, path: `?${branch}`, level: 1 }));
  }

  private draw(scroll = false): void {
    this.lines = this.sought ? this.matches() : [...this.walk(this.roots, "", 1)];
    const position = Math.max(
      0,
      this.lines.findIndex((line) => line.path === this.active),
    );
    this.active = this.lines[position]?.path ?? "";
    this.limit = Math.max(this.limit, position + MOST_LINES / 2);
    fill(this.list, ...this.lines.slice(0, this.limit).map((line) => this.item(line)));
    fill(
      this.note,
      !this.lines.length && nothing(this.sought ? "No name or label has that text." : "There are none."),
    );
    this.list.setAttribute("aria-activedescendant", this.list.children[position]?.id ?? "");
    const item = this.list.children[position];
    if (scroll && item instanceof HTMLElement) {
      const lowest = item.offsetTop + 2 * item.offsetHeight - this.element.clientHeight;
      this.element.scrollTop = Math.min(
        Math.max(this.element.scrollTop, lowest),
        item.offsetTop - 2 * item.offsetHeight,
      );
    }
  }

  private item(line: Line): HTMLElement {
    const { term, label, known, possible, empty } = this.branches[line.branch]!;
    const name = this.spelled[line.branch]!;
    const plain = (text: string) => text.toLowerCase().replace(/[\s_-]/g, "");
    const twist = el("span", { class: "twist" });
    const item = el(
      "div",
      {
        id: this.label + line.path,
        role: "treeitem",
        class: line.path === this.active ? "line active" : "line",
        "aria-label": `${name}, ${known ?? "uncounted"} known, ${possible ?? "uncounted"} possible${empty ? ", unsatisfiable" : ""}`,
        "aria-level": line.level,
        "aria-selected": String(line.branch === this.chosen),
        "aria-expanded": this.canOpen(line) && String(this.opened.has(line.path)),
      },
      el(
        "span",
        { title: term.slice(1, -1), class: empty && "unsatisfiable" },
        twist,
        name,
        label && !plain(name).endsWith(plain(label)) && el("small", {}, label),
      ),
      el("span", { class: !known && "muted" }, known === null ? "?" : count(known)),
      el("span", { class: possible ? "possible" : "muted" }, possible === null ? "?" : count(possible)),
    );
    item.style.setProperty("--level", String(line.level - 1));
    item.addEventListener("click", (event) => {
      this.active = line.path;
      if (event.target !== twist || !this.opened.delete(line.path)) this.opened.add(line.path);
      if (event.target !== twist) this.choose(term);
      this.draw();
    });
    return item;
  }

  private canOpen(line: Line): boolean {
    return !this.sought && this.children[line.branch]!.length > 0;
  }

  private press(event: KeyboardEvent): void {
    const at = this.lines.findIndex((line) => line.path === this.active);
    const line = this.lines[at];
    if (!line || event.altKey || event.ctrlKey || event.metaKey) return;
    const target = { ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: this.lines.length - 1 }[event.key];
    const isOpen = this.canOpen(line) && this.opened.has(line.path);
    if (target !== undefined) this.active = (this.lines[target] ?? line).path;
    else if (event.key === "ArrowRight" && isOpen) this.active = this.lines[at + 1]!.path;
    else if (event.key === "ArrowRight") this.opened.add(line.path);
    else if (event.key === "ArrowLeft" && isOpen) this.opened.delete(line.path);
    else if (event.key === "ArrowLeft") this.active = line.path.replace(/(?<=.)\/\d+$/, "");
    else if (event.key === "Enter" || event.key === " ") this.choose(this.branches[line.branch]!.term);
    else return;
    event.preventDefault();
    this.draw(true);
  }
}
