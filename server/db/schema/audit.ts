import { sql } from "drizzle-orm";
import { bigint, boolean, check, index, integer, jsonb, text, timestamp } from "drizzle-orm/pg-core";
import type { RunStatus } from "../types/run";
import { setwise } from "./setwise";

/**
 * The hash chain. An entry is an event, or a seal: the digests of a run as it then stood. `runId` is no foreign key,
 * so that a removed run leaves its seals behind to tell of it.
 */
export const trail = setwise.table(
  "trail",
  {
    /** From 1, with no gaps. */
    entry: bigint("entry", { mode: "number" }).primaryKey(),
    at: timestamp("at", { withTimezone: true }).notNull(),
    kind: text("kind").notNull(),
    actorId: text("actor_id"),
    actorName: text("actor_name"),
    summary: text("summary").notNull(),
    details: jsonb("details").$type<unknown>(),
    runId: bigint("run_id", { mode: "number" }),
    runStatus: text("run_status").$type<RunStatus>(),
    /** A seal covers the sections after this one, up to and including `lastSection`. */
    afterSection: integer("after_section"),
    lastSection: integer("last_section"),
    recordDigest: text("record_digest"),
    outcomeDigest: text("outcome_digest"),
    sectionsDigest: text("sections_digest"),
    chunksDigest: text("chunks_digest"),
    /** SHA-256 of the previous entry's hash and all of the above. */
    hash: text("hash").notNull(),
  },
  (entry) => [
    index("trail_seals").on(entry.runId, entry.entry).where(sql`run_id is not null`),
    index("trail_events").on(entry.entry).where(sql`run_id is null`),
  ],
);

/** One row at most. With none, values are kept for ever. */
export const retention = setwise.table(
  "retention",
  { only: boolean("only").primaryKey().default(true), days: integer("days").notNull() },
  () => [check("retention_one_row", sql`"only"`)],
);
