/** What a cell's number format says that its number is. `digits`: shown with leading zeros, as postcodes are. */
export type CellFormat = "number" | "date" | "time" | "duration" | { digits: number };

const within = (id: number, from: number, to: number): boolean => id >= from && id <= to;

export function cellFormat(id: number, code: string | undefined): CellFormat {
  if (code === undefined) {
    if (id === 46) return "duration";
    if (within(id, 18, 21) || within(id, 32, 33) || id === 45 || id === 47) return "time";
    return within(id, 14, 22) || within(id, 27, 36) || within(id, 50, 58) ? "date" : "number";
  }
  if (/^0{2,}$/.test(code)) return { digits: code.length };
  if (/\[(h+|m+|s+)\]/i.test(code)) return "duration";
  const letters = code.replace(/"[^"]*"|\[[^\]]*\]|[\\_*].|General|AM\/PM/gi, "");
  if (/[dy]/i.test(letters)) return "date";
  if (/[hs]/i.test(letters)) return "time";
  return /m/i.test(letters) ? "date" : "number";
}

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
