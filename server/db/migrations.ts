import { readFileSync } from "node:fs";
import { join } from "node:path";
import { literal } from "../kernel/fragment";
import { packageRoot } from "./package-root";
import { QUEUES } from "./queue-settings";

export interface Migration {
  name: string;
  script(): Promise<string>;
}

function read(...path: string[]): string {
  return readFileSync(join(/* turbopackIgnore: true */ packageRoot(), "drizzle", ...path), "utf8");
}

/** Even with IF NOT EXISTS it needs a privilege that the role may lack, so `migrate` sees to the schema itself. */
const CREATE_SCHEMA = /CREATE SCHEMA (IF NOT EXISTS )?"?setwise"?\s*;/;

const queueTables: Migration = {
  name: "pg-boss-24",
  script: async () => {
    const { default: PgBoss } = await import("pg-boss");
    return PgBoss.getConstructionPlans("setwise")
      .replace(CREATE_SCHEMA, "")
      .replace(/^\s*BEGIN;|COMMIT;\s*$/g, "");
  },
};

/** All that makes up the `setwise` schema, in order: what Drizzle generated, then the queue. */
export function knownMigrations(): Migration[] {
  const journal = JSON.parse(read("meta", "_journal.json")) as { entries: { tag: string }[] };
  return [
    ...journal.entries.map(({ tag }) => ({
      name: tag,
      script: async () => read(`${tag}.sql`).replace(CREATE_SCHEMA, ""),
    })),
    queueTables,
    ...Object.entries(QUEUES).map(([queue, settings]) => ({
      name: `queue-${queue}`,
      script: async () =>
        `SELECT setwise.create_queue(${literal(queue).text}, ${literal(JSON.stringify(settings)).text})`,
    })),
  ];
}
