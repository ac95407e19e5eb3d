export const THEMES = ["system", "light", "dark"] as const;

export type Theme = (typeof THEMES)[number];

/** In cookies, so that the server draws the page right the first time. */
function remember(name: string, value: string | null): void {
  const age = value === null ? 0 : 365 * 24 * 60 * 60;
  // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store API is missing on plain HTTP
  document.cookie = `setwise-${name}=${encodeURIComponent(value ?? "")}; path=/; max-age=${age}; samesite=lax`;
}

export function currentTheme(): Theme {
  return THEMES.find((theme) => theme === document.documentElement.dataset.theme) ?? "system";
}

export function chooseTheme(theme: Theme): void {
  document.documentElement.dataset.theme = theme;
  remember("theme", theme);
}

/** Null: each database's own. */
export function chooseTimeZone(zone: string | null): void {
  remember("time-zone", zone);
}
