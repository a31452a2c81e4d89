/** What the browser keeps for this endpoint. A browser may refuse, and the page then goes on without. */

type Place = "localStorage" | "sessionStorage";

const key = (name: string) => `scops ${location.pathname} ${name}`;

export function recall(name: string, place: Place = "localStorage"): unknown {
  try {
    return JSON.parse(window[place].getItem(key(name)) ?? "null");
  } catch {
    return null;
  }
}

export function keep(name: string, value: unknown, place: Place = "localStorage"): void {
  try {
    window[place].setItem(key(name), JSON.stringify(value));
  } catch {
    // It is full or forbidden.
  }
}
