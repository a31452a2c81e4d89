/** A table that holds only the rows near the screen, so its size costs nothing. */

import { type Child, el } from "../dom";

const ROW_PIXELS = 34;
const SPARE_ROWS = 15;
const CHARACTER_PIXELS = 7.7;
/** Columns are narrowed this far to fit, and then the table scrolls sideways. */
const NARROWEST_PIXELS = 170;

export interface Column {
  head: Child;
  /** The characters that it would like room for. */
  width: number;
  cell(row: number): Child;
}

export class Grid {
  readonly element: HTMLElement;
  private readonly table: HTMLTableElement;
  private readonly body = el("tbody");
  private readonly above = el("tbody", { "aria-hidden": "true" }, el("tr"));
  private readonly below = el("tbody", { "aria-hidden": "true" }, el("tr"));
  private rows: number[] = [];
  private first = 0;
  private end = 0;

  /** `action` gives each row's last cell, which stays in sight. */
  constructor(
    label: string,
    private readonly columns: Column[],
    private readonly action?: (row: number) => Child,
  ) {
    const heads = columns.map((column) => el("th", { scope: "col" }, column.head));
    const last =
      action && el("th", { scope: "col", class: "action" }, el("span", { class: "unseen" }, "Reasons"));
    const head = el("thead", {}, el("tr", { "aria-rowindex": 1 }, ...heads, last));
    this.table = el("table", { "aria-label": label }, head, this.above, this.body, this.below);
    this.element = el("div", { class: "grid", tabindex: 0, role: "group", "aria-label": label }, this.table);
    this.element.style.setProperty("--row", `${ROW_PIXELS}px`);
    this.element.addEventListener("scroll", () => this.draw(), { passive: true });
    new ResizeObserver(() => {
      this.fit(heads, last?.offsetWidth ?? 0);
      this.draw();
    }).observe(this.element);
  }

  show(rows: number[]): void {
    this.rows = rows;
    this.table.setAttribute("aria-rowcount", String(rows.length + 1));
    this.body.replaceChildren();
    this.first = this.end = this.element.scrollTop = 0;
    this.draw();
  }

  /** The widest columns give way first, and the last one takes any room that is left. */
  private fit(heads: HTMLElement[], reserved: number): void {
    const wanted = this.columns.map((column) => Math.round(column.width * CHARACTER_PIXELS));
    const total = (most: number) => wanted.reduce((sum, width) => sum + Math.min(width, most), reserved);
    const room = this.element.clientWidth;
    let most = Math.max(NARROWEST_PIXELS, ...wanted);
    while (most > NARROWEST_PIXELS && total(most) > room) most -= 2;
    heads.slice(0, -1).forEach((head, at) => (head.style.width = `${Math.min(wanted[at]!, most)}px`));
    this.table.style.minWidth = `${total(most)}px`;
  }

  /** Rows that stay near the screen are left in place, and so keep the focus. */
  private draw(): void {
    const top = Math.floor(this.element.scrollTop / ROW_PIXELS);
    const end = Math.min(this.rows.length, top + Math.ceil(innerHeight / ROW_PIXELS) + SPARE_ROWS);
    const first = Math.min(end, Math.max(0, top - SPARE_ROWS));
    const hadFocus = this.body.contains(document.activeElement);
    for (; this.first < Math.min(first, this.end); this.first++) this.body.firstChild?.remove();
    for (; this.end > Math.max(end, this.first); this.end--) this.body.lastChild?.remove();
    if (this.first === this.end) this.first = this.end = first;
    while (this.first > first) this.body.prepend(this.row(--this.first));
    while (this.end < end) this.body.append(this.row(this.end++));
    this.above.rows[0]!.style.height = `${first * ROW_PIXELS}px`;
    this.below.rows[0]!.style.height = `${(this.rows.length - end) * ROW_PIXELS}px`;
    if (hadFocus && !this.body.contains(document.activeElement)) this.element.focus({ preventScroll: true });
  }

  private row(position: number): HTMLElement {
    const row = this.rows[position]!;
    return el(
      "tr",
      { "aria-rowindex": position + 2 },
      ...this.columns.map((column) => el("td", {}, column.cell(row))),
      this.action && el("td", { class: "action" }, this.action(row)),
    );
  }
}
