import { sql } from "drizzle-orm";
import { bigint, boolean, index, integer, json, jsonb, primaryKey, text, timestamp } from "drizzle-orm/pg-core";
import type { Problem } from "../../kernel/refusal";
import type { TableName } from "../../plan/types";
import type { Work } from "../../plan/work";
import type { Footprint, Notice, OtherWrite, RunOptions, RunStatus } from "../types/run";
import { setwise } from "./setwise";

/** The parts of a change that earlier batches could sway, and that were therefore computed when its rows were frozen. */
export interface Precomputed {
  /** The positions of the conditions that are not tested again. */
  conditions: number[];
  /** The columns whose new values are stored with the keys. */
  columns: string[];
  /** Those of the row's own columns that these parts read. A row is skipped if someone has edited one since. */
  inputs: string[];
  /** Nothing is left that needs the change's joins. */
  unjoined: boolean;
  /** Tables that each batch reads afresh, and that a trigger whose source cannot be followed might write. */
  exposed: TableName[];
}

/** What a step came to when the run was judged as a whole. */
export interface JudgedStep {
  fingerprint: string;
  /** As a preview counts the rows, and as they were really changed once triggers had their say. */
  planned: number;
  changed: number;
}

/** How long the last batch took, and how much of that seems not to depend on its size. */
export interface Pace {
  rows: number;
  ms: number;
  fixedMs?: number;
}

/** How far a batched run has come. It commits with each batch. Runs begun by earlier releases lack the optional fields. */
export interface Cursor {
  step: number;
  /** Which of the step's changes. */
  change: number;
  /** Rows of that change already dealt with. */
  offset: number;
  /** How many rows each of the step's changes has, once they are frozen. */
  sizes: number[] | null;
  /** Of the next batch. */
  size: number;
  pace?: Pace;
  /** What `now()` is in every batch. */
  clock?: string;
  /** For each of the step's changes. */
  precomputed?: (Precomputed | null)[];
  /** By step, where a guard binds the steps after the first. */
  judged?: JudgedStep[];
}

export const runs = setwise.table(
  "runs",
  {
    id: bigint("id", { mode: "number" }).primaryKey().generatedAlwaysAsIdentity(),
    idempotencyKey: text("idempotency_key").unique(),
    kind: text("kind").$type<"update" | "delete" | "import" | "steps" | "undo">().notNull(),
    status: text("status").$type<RunStatus>().notNull(),
    /** What someone has asked of a run that is under way. */
    asked: text("asked").$type<"pause" | "cancel">(),
    actorId: text("actor_id"),
    actorName: text("actor_name").notNull(),
    via: text("via").$type<"browser" | "command">().notNull(),
    reason: text("reason").notNull(),
    /** The work as a sentence. */
    summary: text("summary").notNull(),
    /** `json`, not `jsonb`, so that it reads back as it was written. */
    work: json("work").$type<Work>().notNull(),
    /** Values that may not be stored were taken out of `work`, so it cannot be run from here. */
    redacted: boolean("redacted").notNull().default(false),
    options: jsonb("options").$type<RunOptions>().notNull(),
    /** One entry a step. */
    sql: text("sql").array().notNull(),
    /** Those that its steps name. */
    tables: jsonb("tables").$type<TableName[]>().notNull(),
    columns: text("columns").array().notNull(),
    undoes: bigint("undoes", { mode: "number" }),
    requestId: bigint("request_id", { mode: "number" }),
    /** The rows that it is expected to deal with. */
    total: bigint("total", { mode: "number" }),
    changed: bigint("changed", { mode: "number" }).notNull().default(0),
    /** Frozen rows that no longer matched when their batch came. */
    skipped: bigint("skipped", { mode: "number" }).notNull().default(0),
    conflicts: bigint("conflicts", { mode: "number" }).notNull().default(0),
    footprint: jsonb("footprint").$type<Footprint>().notNull().default([]),
    otherWrites: jsonb("other_writes").$type<OtherWrite[]>().notNull().default([]),
    notices: jsonb("notices").$type<Notice[]>().notNull().default([]),
    fingerprint: text("fingerprint"),
    problem: jsonb("problem").$type<Problem>(),
    cursor: jsonb("cursor").$type<Cursor>(),
    holding: text("holding"),
    /** How often it has been started; for a batched run, how often since it last got anywhere. */
    attempts: integer("attempts").notNull().default(0),
    /** Time spent on it, with rests and without pauses. */
    workedMs: bigint("worked_ms", { mode: "number" }).notNull().default(0),
    createdAt: timestamp("created_at", { withTimezone: true }).notNull().defaultNow(),
    startAt: timestamp("start_at", { withTimezone: true }),
    startedAt: timestamp("started_at", { withTimezone: true }),
    /** The last sign of life from whoever runs it. */
    seenAt: timestamp("seen_at", { withTimezone: true }).notNull().defaultNow(),
    endedAt: timestamp("ended_at", { withTimezone: true }),
  },
  (run) => [
    index("runs_created_at").on(run.createdAt),
    index("runs_undoes").on(run.undoes).where(sql`undoes is not null`),
    index("runs_unfinished").on(run.status).where(sql`status in ('queued', 'running', 'paused')`),
    index("runs_tables").using("gin", run.tables),
  ],
);

export type Run = typeof runs.$inferSelect;

/**
 * The keys that a batched run chose at its start, in the journal's chunked form. After a key's columns come its
 * precomputed values, and then the digest of their inputs. Removed when the run is done or cancelled.
 */
export const frozenKeys = setwise.table(
  "frozen_keys",
  {
    runId: bigint("run_id", { mode: "number" }).notNull(),
    change: integer("change").notNull(),
    firstRow: bigint("first_row", { mode: "number" }).notNull(),
    keys: text("keys").array().notNull(),
  },
  (chunk) => [primaryKey({ columns: [chunk.runId, chunk.change, chunk.firstRow] })],
);
