"use server";

import { type Dropped, dropOldValues, setRetention } from "@/server/audit/retention/retention";
import type { Outcome } from "@/server/kernel/refusal";
import { serveAction } from "@/server/web/action";

/** Saves the setting and applies it at once. With null, values are kept for ever. */
export async function saveRetention(database: string, days: number | null): Promise<Outcome<Dropped | null>> {
  return serveAction(database, "admin", async (caller) => {
    await setRetention(caller, days);
    return days === null ? null : dropOldValues(caller, days);
  });
}
