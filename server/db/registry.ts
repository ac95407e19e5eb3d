import { type DatabaseInfo, findDatabase, readDatabases } from "./configuration";
import { type Database, openDatabase } from "./database";
import { migrate } from "./migrate";

interface Entry {
  database: Database;
  migrated?: Promise<void>;
  checkedAt: number;
}

/** So that a schema which a newer release has upgraded, or a restore has replaced, is noticed. */
const RECHECK_MS = process.env.NODE_ENV === "production" ? 60_000 : 3000;

// Next.js evaluates this module once for each of its layers, and they have to share the pools.
const shared = globalThis as { setwiseDatabases?: Map<string, Entry> };

export function configuredDatabases(): DatabaseInfo[] {
  return readDatabases().map(({ url: _url, ...info }) => info);
}

/** Migrated and ready. A failure is not remembered, so a database that comes back is used again. */
export async function getDatabase(name: string): Promise<Database> {
  shared.setwiseDatabases ??= new Map();
  const entry = shared.setwiseDatabases.get(name) ?? {
    database: openDatabase(name, findDatabase(name).url),
    checkedAt: 0,
  };
  shared.setwiseDatabases.set(name, entry);
  if (Date.now() - entry.checkedAt > RECHECK_MS) {
    entry.migrated ??= migrate(entry.database).finally(() => {
      entry.migrated = undefined;
    });
    await entry.migrated;
    entry.checkedAt = Date.now();
  }
  return entry.database;
}

export async function accountsDatabase(): Promise<Database> {
  return getDatabase(findDatabase().name);
}
