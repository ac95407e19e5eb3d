import { readFileSync } from "node:fs";
import { join } from "node:path";
import { literal, type Sql, sql } from "../kernel/fragment";
import { packageRoot } from "./package-root";
import { QUEUES } from "./queue-settings";

export interface Migration {
  name: string;
  script(): Promise<string>;
  /** The same without any row, for a subscriber: it gets those by replication, and would stop at one that it has. */
  structure(): Promise<string>;
}

function read(...path: string[]): string {
  return readFileSync(join(/* turbopackIgnore: true */ packageRoot(), "drizzle", ...path), "utf8");
}

/** Even with IF NOT EXISTS it needs a privilege that the role may lack, so `migrate` sees to the schema itself. */
const CREATE_SCHEMA = /CREATE SCHEMA (IF NOT EXISTS )?"?setwise"?\s*;/;

const WRITES_ROWS = /^(?:\s*--.*\n)*\s*(?:INSERT|UPDATE|DELETE|WITH)\b/i;

function generated(tag: string): Migration {
  const statements = (): string[] => read(`${tag}.sql`).replace(CREATE_SCHEMA, "").split("--> statement-breakpoint");
  return {
    name: tag,
    script: async () => statements().join(""),
    structure: async () =>
      statements()
        .filter((statement) => !WRITES_ROWS.test(statement))
        .join(""),
  };
}

async function queueScript(): Promise<string> {
  const { default: PgBoss } = await import("pg-boss");
  return PgBoss.getConstructionPlans("setwise")
    .replace(CREATE_SCHEMA, "")
    .replace(/^\s*BEGIN;|COMMIT;\s*$/g, "");
}

const queueTables: Migration = {
  name: "pg-boss-24",
  script: queueScript,
  structure: async () => `${await queueScript()}\nDELETE FROM setwise.version`,
};

/** pg-boss gives each queue a table of its own, so queues are made here and never at run time. */
function queue([name, settings]: [string, object]): Migration {
  const create = `SELECT setwise.create_queue(${literal(name).text}, ${literal(JSON.stringify(settings)).text})`;
  return {
    name: `queue-${name}`,
    script: async () => create,
    structure: async () =>
      `${create};\nDELETE FROM setwise.queue WHERE name = ${literal(name).text};\nSET CONSTRAINTS ALL IMMEDIATE`,
  };
}

/** All that makes up the `setwise` schema, in order: what Drizzle generated, then the queue. */
export function knownMigrations(): Migration[] {
  const journal = JSON.parse(read("meta", "_journal.json")) as { entries: { tag: string }[] };
  return [...journal.entries.map(({ tag }) => generated(tag)), queueTables, ...Object.entries(QUEUES).map(queue)];
}

/** It comes before the first migration, and lists those that have been applied. */
export const MIGRATIONS_TABLE: Sql = sql`CREATE TABLE setwise.migrations (name text PRIMARY KEY, applied_at timestamptz NOT NULL DEFAULT now())`;
