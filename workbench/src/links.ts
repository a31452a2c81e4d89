/** The page's own addresses. All is in the fragment, which no server or log sees. */

import type { Parameters } from "./server";

export function link(view: string, parameters: Parameters): string {
  return `#${view}?${new URLSearchParams(parameters)}`;
}

export function currentLink(): [string, URLSearchParams] {
  const [view = "", ...rest] = location.hash.slice(1).split("?");
  return [view, new URLSearchParams(rest.join("?"))];
}
