/** A workbook writes the characters that XML cannot hold as `_x000D_`. */
export function unescapeCellText(text: string): string {
  if (!text.includes("_x")) return text;
  return text.replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)));
}

const DAY_MS = 86_400_000;
const two = (value: number): string => String(Math.floor(value)).padStart(2, "0");

function clock(ms: number): string {
  const fraction = ms % 1000 === 0 ? "" : `.${String(ms % 1000).padStart(3, "0")}`;
  return `${two(ms / 3_600_000)}:${two((ms / 60_000) % 60)}:${two((ms / 1000) % 60)}${fraction}`;
}

/** A date cell as ISO text, or null where no such day exists. Excel keeps times to the millisecond. */
export function serialText(serial: number, format: "date" | "time" | "duration", from1904: boolean): string | null {
  const ms = Math.round(Math.abs(serial) * DAY_MS);
  if (!Number.isSafeInteger(ms)) return null;
  if (format === "duration") return `${serial < 0 ? "-" : ""}${clock(ms)}`;
  const day = Math.floor(ms / DAY_MS);
  if (!(serial >= 0 && day < 2_958_466)) return null;
  if (day === 0 && (format === "time" || !from1904)) return clock(ms);
  // Excel counts a 29 February 1900, which never was.
  if (day === 60 && !from1904) return null;
  const epoch = from1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, day < 60 ? 31 : 30);
  const date = new Date(epoch + day * DAY_MS).toISOString().slice(0, 10);
  return ms % DAY_MS === 0 ? date : `${date} ${clock(ms % DAY_MS)}`;
}

/** `1.1000000000000001` is how a workbook stores 1.1. Whole numbers, and digits beyond a double's, stay as stored. */
export function storedNumber(stored: string): string {
  if (/^-?\d+(\.0*)?$/.test(stored)) return stored.replace(/\.0*$/, "");
  const digits = stored.replace(/e.*|\D/gi, "").replace(/^0+/, "").length;
  const value = Number(stored);
  if (digits > 17 || !Number.isFinite(value)) return stored;
  return Math.abs(value) >= 1e15 ? value.toExponential().toUpperCase() : String(value);
}

export function columnLetters(index: number): string {
  return (index < 26 ? "" : columnLetters(Math.floor(index / 26) - 1)) + String.fromCharCode(65 + (index % 26));
}

export const COLUMNS = 16_384;

/** Of a reference such as `B7`, from 0. */
export function columnIndex(reference: string): number {
  let index = 0;
  for (let at = 0; reference.charCodeAt(at) >= 65; at++) index = index * 26 + (reference.charCodeAt(at) & 31);
  return index - 1;
}

/** Its lines count from 1, and its columns from 0. */
export interface Range {
  top: number;
  bottom: number;
  left: number;
  right: number;
}

export function cellRange(reference: string | undefined): Range | undefined {
  const [, from, first, to = from, last = first] =
    /^\$?([A-Z]{1,3})\$?(\d{1,9})(?::\$?([A-Z]{1,3})\$?(\d{1,9}))?$/i.exec(reference ?? "") ?? [];
  if (!from || !to) return undefined;
  const [lines, columns] = [[first, last].map(Number), [from, to].map(columnIndex)];
  const right = Math.min(Math.max(...columns), COLUMNS - 1);
  return { top: Math.min(...lines), bottom: Math.max(...lines), left: Math.min(...columns), right };
}
