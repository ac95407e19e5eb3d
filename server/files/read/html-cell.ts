import type { GridCell } from "./grid";
import { storedNumber } from "./sheet-values";

/** Stand-ins, until a cell is complete, for a space that is kept and for the edge of a paragraph. */
const KEPT_SPACE = "\0";
export const EDGE = "\r";
/** The same for the edge of an element within a line. */
export const SEAM = "\uffff";

/** How an element shows the text inside it. */
export type TextStyle = "plain" | "absent" | "raised" | "spaced" | "preformatted";

export function styledText(written: string, style: TextStyle): string {
  const text = written.replaceAll(KEPT_SPACE, "");
  if (style === "absent") return "";
  if (style === "preformatted") return text.replace(/\r\n?/g, "\n").replaceAll(" ", KEPT_SPACE);
  const flowed = text.replace(/[ \t\r\n\f]+/g, " ");
  // Excel writes a run of spaces as non-breaking ones.
  if (style === "spaced") return flowed.replaceAll("\u00a0", KEPT_SPACE);
  // Or else 120 with a footnote would be 1201.
  return style === "raised" ? flowed.replace(/\d/g, (digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)] ?? "") : flowed;
}

function shownText(written: string): string | null {
  const text = written
    .replace(/[ \r\n]+/g, (gap: string, at: number) => {
      const breaks = gap.replace(/[ \r]/g, "");
      if (at + gap.length === written.length) return breaks.slice(1);
      return breaks || (at === 0 ? "" : gap.includes(EDGE) ? "\n" : " ");
    })
    .replaceAll(KEPT_SPACE, " ");
  return text.trim() === "" ? null : text;
}

const AMOUNT = /^[-−(\s]*(\p{Sc}?)[-−(\s]*(\d[\d.,'’\s]*)(\p{Sc}?)[-)\s]*$/u;

/**
 * A spreadsheet saves a number beside the text that it shows. That is taken where the text is the same number rounded,
 * and not where it is a date, a percentage or a code, which the text says better.
 */
export function htmlCell(written: string, stored: string | undefined): GridCell {
  const text = shownText(written.replaceAll(SEAM, ""));
  if (!stored && /\d\s?\uffff[\s\uffff]{0,9}\d/.test(written)) return { text, note: { pieces: true } };
  const value = Number(stored || Number.NaN);
  if (!text || !stored || text.length > 60 || !Number.isFinite(value) || !/^-?[\d.]+(e[+-]?\d+)?$/i.test(stored))
    return { text };
  const [, before, digits = "", after] = AMOUNT.exec(text) ?? [];
  const decimals = [0, /\d*$/.exec(digits.trim())?.[0].length ?? 0];
  // Spreadsheets round a half away from zero, which 1.005 in binary falls just short of.
  const rounded = (places: number): string => (Math.abs(value) * (1 + 2 ** -51)).toFixed(places).replace(".", "");
  const same = decimals.some((places) => rounded(places) === digits.replace(/\D/g, ""));
  if (!same && !/^-?\d([.,]\d+)?E[+-]\d+$/.test(text)) return { text };
  const currency = before || after;
  return {
    text: storedNumber(stored.replace(/^(-?)\./, (_, sign) => `${sign}0.`)),
    kind: "number",
    ...(currency && { note: { currency } }),
  };
}
