import { vi } from "vitest";
import type { ScratchDatabase } from "./scratch-database";

/** Waits until a query of one boolean is true. It rides out a restart of the server. */
export async function eventually(database: Pick<ScratchDatabase, "admin">, query: string): Promise<void> {
  const check = async (): Promise<void> => {
    if ((await database.admin(query))[0]?.[0] !== "t") throw new Error(`This never came true: ${query}`);
  };
  await vi.waitFor(check, { timeout: 100_000, interval: 150 });
}

/** Waits until a statement is waiting for a lock. */
export function untilBlocked(database: Pick<ScratchDatabase, "admin">): Promise<void> {
  const blocked = "SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";
  return eventually(database, `SELECT EXISTS (${blocked})`);
}
