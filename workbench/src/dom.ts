/** Makes elements. A string child becomes a text node, so nothing from the data is ever read as HTML. */

export type Child = Node | string | false | null | undefined;
type Attributes = Record<string, string | number | boolean | undefined>;

export function el<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value === undefined || value === false) continue;
    element.setAttribute(name, value === true ? "" : String(value));
  }
  fill(element, ...children);
  return element;
}

export function fill(element: Element, ...children: Child[]): void {
  element.replaceChildren(...children.filter((child): child is Node | string => Boolean(child)));
}

export function button(label: string, press: () => void, attributes: Attributes = {}): HTMLButtonElement {
  const element = el("button", { type: "button", ...attributes }, label);
  element.addEventListener("click", press);
  return element;
}

/** A labelled list of values, each with its text. */
export function choice(label: string, options: [string, string][]): [HTMLElement, HTMLSelectElement] {
  const items = options.map(([value, text]) => el("option", { value }, text));
  const select = el("select", { "aria-label": label }, ...items);
  return [el("label", { class: "choice" }, el("span", {}, label), select), select];
}
