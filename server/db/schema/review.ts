import { sql } from "drizzle-orm";
import { bigint, boolean, index, integer, json, jsonb, primaryKey, text, timestamp, unique } from "drizzle-orm/pg-core";
import type { Work } from "../../plan/work";
import type { NamedAt } from "../types/names";
import type { EntryKind, Outline, Sample } from "../types/review";
import type { RunOptions } from "../types/run";
import type { WebhookEvent, WebhookPayload } from "../types/webhook";
import { setwise } from "./setwise";

/** One row with no table is the database's policy. A table's own takes its place for that table. */
export const reviewPolicies = setwise.table(
  "review_policies",
  {
    id: bigint("id", { mode: "number" }).primaryKey().generatedAlwaysAsIdentity(),
    schema: text("schema").notNull().default(""),
    table: text("table").notNull().default(""),
    /** Null for the database's. It tells of a rename until `namedAt` is set. */
    tableOid: bigint("table_oid", { mode: "number" }),
    always: boolean("always").notNull().default(false),
    deletes: boolean("deletes").notNull().default(false),
    aboveRows: bigint("above_rows", { mode: "number" }),
    approvers: integer("approvers").notNull().default(1),
    approvalHours: integer("approval_hours").notNull().default(24),
    maxRows: bigint("max_rows", { mode: "number" }),
    namedAt: jsonb("named_at").$type<NamedAt>(),
  },
  (policy) => [unique("review_policies_table").on(policy.schema, policy.table)],
);

export const reviewRequests = setwise.table("review_requests", {
  id: bigint("id", { mode: "number" }).primaryKey().generatedAlwaysAsIdentity(),
  authorId: text("author_id").notNull(),
  authorName: text("author_name").notNull(),
  /** Whether it is approved, expired or has run is not stored: that follows from its entries and its run. */
  status: text("status").$type<"open" | "changes-requested" | "rejected" | "withdrawn">().notNull().default("open"),
  revision: integer("revision").notNull().default(1),
  approvers: integer("approvers").notNull(),
  /** The idempotency key of the one run that its approvals cover. Unguessable until that run exists. */
  runKey: text("run_key").notNull().unique(),
  /** The first rows as they stood, to say later how they have moved. Dropped when the request closes. */
  sample: json("sample").$type<Sample>(),
  createdAt: timestamp("created_at", { withTimezone: true }).notNull().defaultNow(),
  updatedAt: timestamp("updated_at", { withTimezone: true }).notNull().defaultNow(),
});

/** What was asked for. An edit adds a revision and never alters one. */
export const reviewRevisions = setwise.table(
  "review_revisions",
  {
    requestId: bigint("request_id", { mode: "number" })
      .notNull()
      .references(() => reviewRequests.id),
    revision: integer("revision").notNull(),
    work: json("work").$type<Work>().notNull(),
    summary: text("summary").notNull(),
    reason: text("reason").notNull(),
    ticket: text("ticket"),
    /** Its guard holds either the preview's fingerprint or the author's "at most". */
    options: jsonb("options").$type<RunOptions>().notNull(),
    outline: json("outline").$type<Outline>().notNull(),
    createdAt: timestamp("created_at", { withTimezone: true }).notNull().defaultNow(),
  },
  (revision) => [primaryKey({ columns: [revision.requestId, revision.revision] })],
);

export type Revision = typeof reviewRevisions.$inferSelect;

/** Comments and decisions, each about one revision. */
export const reviewEntries = setwise.table(
  "review_entries",
  {
    id: bigint("id", { mode: "number" }).primaryKey().generatedAlwaysAsIdentity(),
    requestId: bigint("request_id", { mode: "number" })
      .notNull()
      .references(() => reviewRequests.id),
    revision: integer("revision").notNull(),
    kind: text("kind").$type<EntryKind>().notNull(),
    actorId: text("actor_id").notNull(),
    actorName: text("actor_name").notNull(),
    body: text("body").notNull(),
    /** For an approval. */
    expiresAt: timestamp("expires_at", { withTimezone: true }),
    createdAt: timestamp("created_at", { withTimezone: true }).notNull().defaultNow(),
  },
  (entry) => [index("review_entries_request").on(entry.requestId, entry.revision)],
);

export type Entry = typeof reviewEntries.$inferSelect;

export const webhooks = setwise.table("webhooks", {
  id: bigint("id", { mode: "number" }).primaryKey().generatedAlwaysAsIdentity(),
  /** Often a secret in itself, as Slack's are. */
  url: text("url").notNull(),
  secret: text("secret").notNull(),
  format: text("format").$type<"json" | "slack">().notNull(),
  events: text("events").array().$type<WebhookEvent[]>().notNull(),
  /** Where people reach the console, for the links in messages. */
  origin: text("origin").notNull(),
  enabled: boolean("enabled").notNull().default(true),
});

export type Webhook = typeof webhooks.$inferSelect;

/** Both the queue and its log. */
export const webhookDeliveries = setwise.table(
  "webhook_deliveries",
  {
    id: bigint("id", { mode: "number" }).primaryKey().generatedAlwaysAsIdentity(),
    messageId: text("message_id").notNull().default(sql`'msg_' || replace(gen_random_uuid()::text, '-', '')`),
    webhookId: bigint("webhook_id", { mode: "number" })
      .notNull()
      .references(() => webhooks.id, { onDelete: "cascade" }),
    payload: json("payload").$type<WebhookPayload>().notNull(),
    status: text("status").$type<"pending" | "delivered" | "failed">().notNull().default("pending"),
    attempts: integer("attempts").notNull().default(0),
    /** What the last attempt came to: an HTTP status, or why there was none. */
    outcome: text("outcome"),
    dueAt: timestamp("due_at", { withTimezone: true }).notNull().defaultNow(),
    createdAt: timestamp("created_at", { withTimezone: true }).notNull().defaultNow(),
  },
  (delivery) => [index("webhook_deliveries_due").on(delivery.dueAt).where(sql`status = 'pending'`)],
);

export type Delivery = typeof webhookDeliveries.$inferSelect;
