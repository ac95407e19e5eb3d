import type { Encoding, ReadOptions } from "../../plan/import-options";
import type { Notice } from "./run";

/** What one pass over a file's bytes tells. */
export interface Survey {
  sha256: string;
  bytes: number;
  format: "csv" | "xlsx";
  /** One where the bytes settle it; else the likeliest, each with a word of the file as it would read. */
  encodings: { encoding: Encoding; example?: string }[];
  validUtf8: boolean;
}

/** Something that the file does not settle, and a reading option does. */
export interface Question {
  option: "encoding" | "sheet" | "decimal" | "dates";
  message: string;
  choices: { value: string; label: string }[];
}

export interface Layout {
  /** As given, or as judged. */
  read: Pick<ReadOptions, "encoding" | "separator" | "padded" | "sheet"> & { headerRow: number };
  sheets: string[];
  /** Trailing empty ones too. */
  headers: string[];
  /** The lines above the header that hold something. */
  above: number[];
  /** Where this is set, `read` holds the likeliest answer. */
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
  /** Its values are integers that only rise, so none is given twice. */
  rising: boolean;
  /** For the rising key of a long file: its first value, and the last of each portion. */
  marks?: string[];
  /** Its decimal mark or its order of dates, where that mattered. */
  style: string | null;
  question: Question | null;
  notices: Notice[];
}

export interface StagedFile {
  layout: Layout;
  columns: StagedColumn[];
  /** The names of the staging table's own two columns, which differ from all of the user's. */
  own: { line: string; faults: string };
  lines: number;
  /** Lines with a cell that could not be read. */
  faulty: number;
  /**
   * Its table is kept out of a publication that would take it in, at the price that a crash or a failover empties it.
   * Otherwise it is logged, since a file under review, or half way through its batches, should outlive those.
   */
  unlogged?: boolean;
}
