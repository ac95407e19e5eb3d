import { z } from "zod";

const MB = 1024 * 1024;

export const FILE_LIMITS = {
  csvBytes: 1024 * MB,
  workbookBytes: 100 * MB,
  unpackedBytes: 1024 * MB,
  /** A workbook's table of texts is held in memory. */
  sharedTextBytes: 100 * MB,
  /** Of a CSV's line without its end, of an object in JSON, and of a row in a web page or XML. */
  lineCharacters: 16_000_000,
  /** As many as a sheet has columns. */
  lineCells: 16_384,
};

export function limitText(bytes: number): string {
  return bytes >= 1024 * MB ? `${bytes / 1024 / MB} GB` : `${bytes / MB} MB`;
}

export function whyTooLarge(name: string, bytes: number, workbook: boolean): string | null {
  const limit = workbook ? FILE_LIMITS.workbookBytes : FILE_LIMITS.csvBytes;
  const what = workbook ? "a workbook. Save it as CSV, or split it" : "a file. Split it";
  return bytes > limit ? `${name} is over the limit of ${limitText(limit)} for ${what}.` : null;
}

export const ENCODINGS = {
  "utf-8": "UTF-8",
  "utf-16le": "UTF-16",
  "utf-16be": "UTF-16, big-endian",
  "utf-32le": "UTF-32",
  "utf-32be": "UTF-32, big-endian",
  "windows-1252": "Western (Windows-1252)",
  "windows-1250": "Central European (Windows-1250)",
  "windows-1251": "Cyrillic (Windows-1251)",
  "windows-1253": "Greek (Windows-1253)",
  "windows-1254": "Turkish (Windows-1254)",
  "windows-1255": "Hebrew (Windows-1255)",
  "windows-1256": "Arabic (Windows-1256)",
  "windows-1257": "Baltic (Windows-1257)",
  "windows-1258": "Vietnamese (Windows-1258)",
  "windows-874": "Thai (Windows-874)",
  "iso-8859-1": "Western (ISO 8859-1)",
  "iso-8859-15": "Western with € (ISO 8859-15)",
  "iso-8859-2": "Central European (ISO 8859-2)",
  "iso-8859-16": "Romanian (ISO 8859-16)",
  "iso-8859-5": "Cyrillic (ISO 8859-5)",
  "iso-8859-6": "Arabic (ISO 8859-6)",
  "iso-8859-7": "Greek (ISO 8859-7)",
  "iso-8859-8": "Hebrew (ISO 8859-8)",
  "iso-8859-9": "Turkish (ISO 8859-9)",
  "iso-8859-4": "Baltic (ISO 8859-4)",
  "iso-8859-13": "Baltic (ISO 8859-13)",
  cp850: "Western (DOS 850)",
  cp858: "Western with € (DOS 858)",
  cp437: "American (DOS 437)",
  cp865: "Nordic (DOS 865)",
  cp852: "Central European (DOS 852)",
  cp866: "Cyrillic (DOS 866)",
  cp737: "Greek (DOS 737)",
  cp857: "Turkish (DOS 857)",
  cp862: "Hebrew (DOS 862)",
  cp775: "Baltic (DOS 775)",
  "koi8-r": "Russian (KOI8-R)",
  "koi8-u": "Ukrainian (KOI8-U)",
  macintosh: "Western (Mac OS)",
  shift_jis: "Japanese (Shift JIS)",
  "euc-jp": "Japanese (EUC-JP)",
  gb18030: "Simplified Chinese (GBK, GB18030)",
  big5: "Traditional Chinese (Big5)",
  "euc-kr": "Korean (EUC-KR)",
} as const;

export type Encoding = keyof typeof ENCODINGS;

export const SEPARATORS = [",", ";", "\t", "|"] as const;

const decimal = z.enum(["point", "comma"]).optional();
const dates = z.enum(["day-first", "month-first", "year-first"]).optional();
const skipOrRead = z.enum(["skip", "read"]).optional();

/** The answers to what one column's cells leave in doubt. */
const columnAnswers = z.strictObject({
  decimal,
  dates,
  /** Whether 15% is 0.15 or 15. */
  percent: z.enum(["fraction", "number"]).optional(),
  /** The one that the amounts must be in, or `any`. */
  currency: z.string().min(1).max(10).optional(),
  /** The mark of `120¹` or `120*`. */
  footnotes: z.enum(["drop"]).optional(),
  /** Words that stand for no value: `NULL`, `\N`, `n/a`, a dash. */
  noValue: z.enum(["null", "empty", "zero", "written"]).optional(),
  /** `NaN` and the infinities, in a column that can hold them. */
  nonFinite: z.enum(["null", "empty", "zero", "written"]).optional(),
  /** `#N/A` and its kin. */
  errors: z.enum(["null", "empty", "written"]).optional(),
  /** Formulas that no spreadsheet has calculated. */
  formulas: z.enum(["saved", "empty"]).optional(),
  /** Whether a text column gets the code that a number's format shows, only its digits, or the bare number. */
  formats: z.enum(["shown", "digits", "stored"]).optional(),
  /** Whether a merged cell's value goes to each line that it covers, or to the first. */
  merged: z.enum(["repeat", "once"]).optional(),
  /** Letters that an earlier save has spoilt, as in `fÃ¼r`. */
  garbled: z.enum(["mend", "written"]).optional(),
  /** What stands between the items for an array column. */
  list: z.enum([",", ";", "|", "lines", "none"]).optional(),
  /** Whether a text that differs from its row's only in how its lines end is an edit. */
  lineEnds: z.enum(["ignore", "written"]).optional(),
  /** Keys that differ from a row's own only by spaces, case, invisible characters or leading zeros. */
  nearKeys: z.enum(["match", "apart"]).optional(),
});

export type ColumnAnswers = z.infer<typeof columnAnswers>;

/** How to read the file. Whatever is left out is judged from the file itself. */
const readOptions = z.strictObject({
  encoding: z.enum(Object.keys(ENCODINGS) as [Encoding]).optional(),
  separator: z.enum(SEPARATORS).optional(),
  /** The spaces after each separator belong to it, not to the next cell. */
  padded: z.boolean().optional(),
  sheet: z.string().optional(),
  /** The file's own number of the line that holds the headers. */
  headerRow: z.int().positive().optional(),
  decimal,
  dates,
  /** Keep the apostrophe of `'=1+1`, which an export adds so that spreadsheets do not run the text. */
  keepApostrophes: z.boolean().optional(),
  /** A workbook's hidden and filtered rows. */
  hidden: skipOrRead,
  /** Lines that add up the others. */
  totals: skipOrRead,
  /** Lines that repeat the header, or a title above it. */
  repeatedHeaders: skipOrRead,
  /** By header. These go before the options for the whole file. */
  columns: z.record(z.string(), columnAnswers).optional(),
});

export type ReadOptions = z.infer<typeof readOptions>;

function answeredAs(read: ReadOptions | undefined, header: string): string | undefined {
  const headers = Object.keys(read?.columns ?? {});
  return headers.find((each) => each === header) ?? headers.find((each) => looseName(each) === looseName(header));
}

/** All that a step says about the column with this header. */
export function answersFor(read: ReadOptions | undefined, header: string): ColumnAnswers {
  const own = answeredAs(read, header);
  return { decimal: read?.decimal, dates: read?.dates, ...(own !== undefined && read?.columns?.[own]) };
}

/** The options with one question answered or, with no value, open again. */
export function withAnswer(
  read: ReadOptions | undefined,
  { option, header }: { option: string; header?: string },
  value: string | undefined,
): ReadOptions {
  const set = (record: object | undefined, key: string, to: unknown): object | undefined => {
    const entries = Object.entries({ ...record, [key]: to }).filter((entry) => entry[1] !== undefined);
    return entries.length > 0 ? Object.fromEntries(entries) : undefined;
  };
  if (header === undefined) return set(read, option, value) ?? {};
  const own = answeredAs(read, header);
  const answers = set(own === undefined ? undefined : read?.columns?.[own], option, value);
  return set(read, "columns", set(read?.columns, own ?? header, answers)) ?? {};
}

/** The fields that only an import step has. */
export const importOptions = z.strictObject({
  file: z.string().min(1),
  mode: z.enum(["update", "insert", "upsert", "delete", "sync"]),
  match: z.array(z.string()).min(1).optional(),
  columns: z.record(z.string(), z.string()).optional(),
  /** `exact`: an empty cell is NULL, and `""` is the empty string, as in an export. */
  blank: z.enum(["keep", "null", "empty", "exact"]).optional(),
  read: readOptions.optional(),
  /** For a foreign key's column: the parent's column whose values the file holds. */
  lookups: z.record(z.string(), z.string()).optional(),
  /** Go ahead without the lines that match no row, or without every line that has a problem. */
  leaveOut: z.enum(["unmatched", "problems"]).optional(),
  /** The stored copy of the file. The console and the command fill it in. */
  upload: z.string().optional(),
  /** The file's digest. Where a plan gives it, any other file is refused. */
  sha256: z
    .string()
    .regex(/^[0-9a-f]{64}$/)
    .optional(),
});

export type ImportOptions = z.infer<typeof importOptions>;

/** What stays the same from one month's file to the next: what a plan is compared with its recipe by. */
export function withoutFile<T extends ImportOptions>(step: T): T {
  const { upload: _upload, sha256: _sha256, leaveOut: _leaveOut, read: _read, ...kept } = step;
  return { ...kept, file: "file" } as T;
}

/** A recipe also remembers the answers that were given, but not where in the one file its table stood. */
export function asRecipeStep<T extends ImportOptions>(step: T): T {
  const { separator: _separator, padded: _padded, sheet: _sheet, headerRow: _headerRow, ...answers } = step.read ?? {};
  const kept = Object.entries(answers).filter((entry) => entry[1] !== undefined);
  return { ...withoutFile(step), ...(kept.length > 0 && { read: Object.fromEntries(kept) }) };
}

/** A header or a column's name without its case, spaces and underscores. */
export function looseName(text: string): string {
  return text
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s_\u200b\ufeff]/g, "");
}
