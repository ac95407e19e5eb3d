/** Spreadsheets run text that starts so. Apostrophes before it count too, so that the guard can be taken off again. */
export const STARTS_AS_FORMULA = /^'*[=+\-@\t\r]/;

export function isGuarded(text: string): boolean {
  return text.charCodeAt(0) === 39 && STARTS_AS_FORMULA.test(text);
}

export function unguarded(text: string): string {
  return isGuarded(text) ? text.slice(1) : text;
}
