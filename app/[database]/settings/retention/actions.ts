"use server";

import { type Dropped, dropOldValues, setRetention } from "@/server/audit/retention";
import { serveAction } from "@/server/auth/door";
import type { Outcome } from "@/server/plan/refusal";

/** Saves the setting and applies it at once. With null, values are kept for ever. */
export async function saveRetention(database: string, days: number | null): Promise<Outcome<Dropped | null>> {
  return serveAction(database, "admin", async (caller) => {
    await setRetention(caller, days);
    return days === null ? null : dropOldValues(caller, days);
  });
}
