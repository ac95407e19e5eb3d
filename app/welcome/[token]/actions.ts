"use server";

import { redirect } from "next/navigation";
import { keepCookies, servePublic } from "@/server/auth/door";
import { acceptWelcome } from "@/server/auth/welcome";
import type { Outcome } from "@/server/plan/refusal";

export async function acceptWelcomeAction(token: unknown, fields: unknown): Promise<Outcome<void>> {
  return servePublic(async (headers) => {
    const { database, cookies } = await acceptWelcome(headers, String(token), fields);
    await keepCookies(cookies);
    // Setting a cookie draws the page again, and by now its link is dead.
    redirect(`/${database}`, "replace");
  });
}
