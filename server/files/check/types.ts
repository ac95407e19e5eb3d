import type { Notice } from "../../engine/types";
import type { Layout, Question } from "../read/layout";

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
}

export interface LineProblem {
  line: number;
  /** Null where the whole line is at fault. */
  header: string | null;
  value: string | null;
  message: string;
}

export interface ProblemReport {
  problems: number;
  /** Lines with a problem other than that they match no row. */
  faultyLines: number;
  unmatchedLines: number;
  /** Lines that do not even say which row they stand for. */
  namelessLines: number;
  /** The first few, in the order of the file. */
  first: LineProblem[];
}
