"use server";

import { headers } from "next/headers";
import { changePassword } from "@/server/auth/change-password";
import { keepCookies, serveAction } from "@/server/auth/door";
import type { Outcome } from "@/server/plan/refusal";

export async function changePasswordAction(database: string, fields: unknown): Promise<Outcome<void>> {
  return serveAction(database, "viewer", async (caller) =>
    keepCookies(await changePassword(caller, new Headers(await headers()), fields)),
  );
}
