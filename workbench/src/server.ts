/** Requests to the server. Paths are relative, so the page works under any prefix. */

import type { Axiom } from "./documents";
import { askForToken, authorization } from "./token";

export type Parameters = Record<string, string>;

export class Refusal extends Error {
  constructor(
    message: string,
    readonly details: { line?: number; column?: number; axioms?: Axiom[] } = {},
  ) {
    super(message);
  }
}

export async function send(path: string, form?: Parameters, signal?: AbortSignal): Promise<Response> {
  for (;;) {
    const headers = authorization();
    const body = form && new URLSearchParams(form);
    const response = await fetch(path, { method: form ? "POST" : "GET", body, headers, signal }).catch(() => {
      signal?.throwIfAborted();
      throw new Refusal("The server cannot be reached. Check that it is running, and try again.");
    });
    if (response.ok) return response;
    if (response.status !== 401) {
      const error = await response.json().catch(() => ({}));
      throw new Refusal(error.message ?? `The server answered with the status ${response.status}.`, error);
    }
    if (headers.Authorization === authorization().Authorization) await askForToken();
  }
}

export async function read<Document>(
  path: string,
  form?: Parameters,
  signal?: AbortSignal,
): Promise<Document> {
  return (await send(path, form, signal)).json();
}

/** For a place that shows one thing at a time: starting the next cancels the one before. */
export class Turns {
  private current = new AbortController();

  next(): AbortSignal {
    this.cancel();
    this.current = new AbortController();
    return this.current.signal;
  }

  cancel(): void {
    this.current.abort();
  }
}
