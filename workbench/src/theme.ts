/** Light or dark: as the system says, until the button is pressed. */

import { keep, recall } from "./storage";

export function offerThemes(toggle: HTMLElement): void {
  const system = matchMedia("(prefers-color-scheme: dark)");
  let chosen = recall("theme");
  const isDark = () => (chosen ? chosen === "dark" : system.matches);
  const apply = () => {
    document.documentElement.style.colorScheme = isDark() ? "dark" : "light";
    toggle.textContent = isDark() ? "Light" : "Dark";
    toggle.setAttribute("aria-label", `${toggle.textContent} theme`);
  };
  toggle.addEventListener("click", () => {
    chosen = isDark() ? "light" : "dark";
    keep("theme", chosen);
    apply();
  });
  system.addEventListener("change", apply);
  apply();
}
