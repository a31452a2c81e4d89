/** The server's token: asked for when a request is refused, and kept until the tab closes. */

import { el } from "./dom";
import { keep, recall } from "./storage";

let token = String(recall("token", "sessionStorage") ?? "");
let asking: Promise<void> | undefined;

export function authorization(): { Authorization?: string } {
  // A header holds bytes, and the server compares them with the token's UTF-8.
  return token ? { Authorization: `Bearer ${String.fromCharCode(...new TextEncoder().encode(token))}` } : {};
}

export function askForToken(): Promise<void> {
  asking ??= new Promise((resolve) => {
    const input = el("input", { type: "password", required: true, autocomplete: "current-password" });
    const form = el(
      "form",
      {},
      el("h2", { id: "token-title" }, "This server needs a token"),
      el("p", { class: "muted" }, "It is the value of --token. The browser keeps it until this tab closes."),
      token && el("p", { class: "notice error", role: "alert" }, "The server did not accept that token."),
      el("label", {}, "Token", input),
      el("button", { class: "primary" }, "Continue"),
    );
    const dialog = el("dialog", { class: "token", "aria-labelledby": "token-title" }, form);
    dialog.addEventListener("close", () => dialog.isConnected && dialog.showModal());
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      token = input.value.trim();
      keep("token", token, "sessionStorage");
      dialog.remove();
      asking = undefined;
      resolve();
    });
    document.body.append(dialog);
    dialog.showModal();
  });
  return asking;
}
