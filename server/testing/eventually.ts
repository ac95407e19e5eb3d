import { expect } from "vitest";
import type { ScratchDatabase } from "./scratch-database";

/** Waits until a query of one boolean is true. It rides out a restart of the server. */
export async function eventually(database: Pick<ScratchDatabase, "admin">, query: string): Promise<void> {
  await expect.poll(() => database.admin(query), { timeout: 50_000, interval: 40, message: query }).toEqual([["t"]]);
}
