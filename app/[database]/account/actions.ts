"use server";

import { headers } from "next/headers";
import type { Outcome } from "@/server/kernel/refusal";
import { changePassword } from "@/server/people/change-password";
import { keepCookies, serveAction } from "@/server/web/action";

export async function changePasswordAction(database: string, fields: unknown): Promise<Outcome<void>> {
  return serveAction(database, "viewer", async (caller) =>
    keepCookies(await changePassword(caller, new Headers(await headers()), fields)),
  );
}
