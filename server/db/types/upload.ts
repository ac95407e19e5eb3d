import type { ColumnAnswers, Encoding, ReadOptions } from "../../plan/import-options";
import type { Notice } from "./run";

/** What one pass over a file's bytes tells. */
export interface Survey {
  sha256: string;
  bytes: number;
  /** `html` is a web page, and `xml` the workbook of Excel 2003. */
  format: "csv" | "xlsx" | "json" | "html" | "xml";
  /** One where the bytes settle it; else the likeliest. */
  encodings: { encoding: Encoding }[];
  /** Less likely ones, which would give other letters that could be meant. */
  rivals?: Encoding[];
  /** Where a few words that tell encodings apart start and end, in bytes. */
  telling?: [start: number, end: number][];
  validUtf8: boolean;
}

/** Something that the file leaves in doubt, and a reading option settles. */
export interface Question {
  option: "encoding" | "sheet" | "hidden" | "totals" | "repeatedHeaders" | keyof ColumnAnswers;
  /** Of the column that it is about, under which its answer is kept. Absent where it is about the whole file. */
  header?: string;
  /** Says what is in doubt, and names the first cell. */
  message: string;
  /** The first few that raised it. A masked or not-audited column's have no text. */
  cells?: { line: number; text: string | null }[];
  /** How many raised it. */
  count?: number;
  /** `gives` has, for each of `cells`, what that answer makes of it. */
  choices: { value: string; label: string; gives?: string[] }[];
  /**
   * Without one it is open, and nothing is previewed or run. `problems`: its cells are problems until it is answered.
   * `guessed`: a choice is taken, with a warning. `judged`: the file leaves little doubt. `answered`: the step says.
   */
  state?: "problems" | "guessed" | "judged" | "answered";
  /** The choice that is taken. */
  value?: string;
  /** Its cells were staged as they are written, and marked. It lapses if their rows hold just that already. */
  unlessHeld?: boolean;
}

export interface Layout {
  /** As given, or as judged. JSON has no `headerRow`. */
  read: Pick<ReadOptions, "encoding" | "separator" | "padded" | "sheet" | "headerRow">;
  sheets: string[];
  /** Trailing empty ones too. */
  headers: string[];
  /** The lines above the header that hold something. */
  above: number[];
  /** The places of the columns that the sheet hides, from 0. */
  hiddenColumns?: number[];
  /** About the encoding or the sheet. While it is open, `read` holds the likeliest answer. */
  question: Question | null;
}

/** A column of the file, as it went into the staging table under the name of the column that it is meant for. */
export interface StagedColumn {
  header: string;
  /** Its place in the file, from 0. */
  index: number;
  column: string;
  /** Its type in the staging table. */
  type: string;
  /** The parent's column whose values it holds in place of keys. */
  lookup: string | null;
  /** Cells that were staged as NULL: the empty ones and the bad ones. */
  nulls: number;
  /** Cells that were staged as the empty string. */
  empties: number;
  /** Of `nulls`, the cells that say NULL outright, whatever an empty one means. Their lines are marked. */
  nulled?: number;
  /** The first hidden line that is left out and whose cell is empty, unreadable or in doubt. */
  unreadAside?: number;
  /** Some cell holds a line break. */
  breaks?: boolean;
  /** Its values are integers that only rise, so none is given twice. */
  rising: boolean;
  /** For the rising key of a long file: its first value, and the last of each portion. */
  marks?: string[];
  /** Its decimal mark or its order of dates, where that mattered. */
  style: string | null;
  notices: Notice[];
}

export interface StagedFile {
  layout: Layout;
  columns: StagedColumn[];
  /** The names of the staging table's own columns, which differ from all of the user's. */
  own: { line: string; faults: string; marks: string };
  /** About its lines and its columns. */
  questions: Question[];
  lines: number;
  /** Lines that are not imported, and not among `lines`. They are staged under the negative of their numbers. */
  aside?: number;
  /** Lines with a cell that could not be read. */
  faulty: number;
  /**
   * Its table is kept out of a publication that would take it in, at the price that a crash or a failover empties it.
   * Otherwise it is logged, since a file under review, or half way through its batches, should outlive those.
   */
  unlogged?: boolean;
}
