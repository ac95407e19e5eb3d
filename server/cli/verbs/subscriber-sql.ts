import { findDatabase } from "../../db/configuration";
import { openDatabase } from "../../db/database";
import { pendingMigrations } from "../../db/migrate";
import { readySetting, subscriberScript } from "../../db/publications";
import type { GlobalOptions } from "../connect/chosen-database";
import type { VerbOutput } from "../terminal/output";

/** Unlike any other verb, it leaves the database's own schema as it finds it. */
export async function subscriberSqlVerb(options: GlobalOptions & { all?: boolean }): Promise<VerbOutput> {
  const { name, url } = findDatabase(options.database);
  const database = openDatabase(name, url);
  const pending = options.all ? null : await pendingMigrations(database.pool).finally(database.close);
  const sql = await subscriberScript(pending);
  const ready = readySetting(name);
  const setting = `${ready.name}=${ready.value}`;
  return {
    json: { sql, setting },
    text: `-- Run this on every subscriber. Then start Setwise with ${setting}.\n\n${sql}`,
  };
}
