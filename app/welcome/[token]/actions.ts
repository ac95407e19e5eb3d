"use server";

import { redirect } from "next/navigation";
import type { Outcome } from "@/server/kernel/refusal";
import { acceptWelcome } from "@/server/people/welcome";
import { keepCookies } from "@/server/web/action";
import { servePublic } from "@/server/web/identify";

export async function acceptWelcomeAction(token: unknown, fields: unknown): Promise<Outcome<void>> {
  return servePublic(async (headers) => {
    const { database, cookies } = await acceptWelcome(headers, String(token), fields);
    await keepCookies(cookies);
    // Setting a cookie draws the page again, and by now its link is dead.
    redirect(`/${database}`, "replace");
  });
}
