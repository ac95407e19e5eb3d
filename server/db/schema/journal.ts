import { bigint, index, integer, jsonb, primaryKey, text } from "drizzle-orm/pg-core";
import type { TypeFamily } from "../../plan/type-family";
import type { Action } from "../../plan/types";
import type { Cause } from "../types/run";
import { setwise } from "./setwise";

/** A column as it was at the time of the run. */
export interface JournalColumn {
  name: string;
  /** `attnum`, which means nothing after a restore. */
  number: number;
  /** The underlying type with its modifier. */
  type: string;
  family: TypeFamily;
  /** The run set it, rather than a trigger or its own formula. */
  set?: boolean;
  /** In an update: no row's value changed. Where a column was not set, rows whose value stayed hold two NULLs. */
  idle?: boolean;
  /** No value is stored. In an update, `after` differs from `before` if the value changed. */
  unaudited?: boolean;
}

/** What one statement did to one table. A run's sections are numbered in the order in which they happened. */
export const journalSections = setwise.table(
  "journal_sections",
  {
    runId: bigint("run_id", { mode: "number" }).notNull(),
    section: integer("section").notNull(),
    step: integer("step").notNull(),
    /** Which of the step's statements. Its batches all share this. */
    move: integer("move").notNull().default(0),
    /** Sections that one statement and its cascades wrote share this: the number of the first of them. */
    statement: integer("statement").notNull(),
    schema: text("schema").notNull(),
    table: text("table").notNull(),
    /** It means nothing after a restore. Find the table with `tableNow`. */
    tableOid: bigint("table_oid", { mode: "number" }).notNull(),
    /** In which its names held. Below `FIRST_EPOCH` it is from before names were recorded. */
    epoch: bigint("epoch", { mode: "number" }).notNull().default(0),
    action: text("action").$type<Action>().notNull(),
    cause: text("cause").$type<Cause>().notNull(),
    /** Empty for a table with no key, which only a cascade can reach. */
    key: jsonb("key").$type<JournalColumn[]>().notNull(),
    /** For an insert or a delete, all of them. For an update, those that may have changed. */
    columns: jsonb("columns").$type<JournalColumn[]>().notNull(),
    rows: bigint("rows", { mode: "number" }).notNull(),
  },
  (section) => [
    primaryKey({ columns: [section.runId, section.section] }),
    index("journal_sections_table").on(section.schema, section.table, section.runId),
  ],
);

export type Section = typeof journalSections.$inferSelect;

/**
 * Up to a few thousand rows of a section, in key order. `keys`, `before` and `after` have one entry a column, and
 * each entry is the text of a `text[]` with one element a row.
 */
export const journalChunks = setwise.table(
  "journal_chunks",
  {
    runId: bigint("run_id", { mode: "number" }).notNull(),
    section: integer("section").notNull(),
    /** The position of its first row within the section, from 0. */
    firstRow: bigint("first_row", { mode: "number" }).notNull(),
    rows: integer("rows").notNull(),
    firstKey: text("first_key").array().notNull(),
    lastKey: text("last_key").array().notNull(),
    /** SHA-256 of the chunk as it was written. */
    hash: text("hash").notNull(),
    /** As they were before; for an insert, after. */
    keys: text("keys").array().notNull(),
    before: text("before").array(),
    after: text("after").array(),
  },
  (chunk) => [primaryKey({ columns: [chunk.runId, chunk.section, chunk.firstRow] })],
);
