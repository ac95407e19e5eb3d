import { parseSetCookieHeader, toCookieOptions } from "better-auth/cookies";
import { cookies } from "next/headers";
import type { Caller } from "../auth/caller";
import { requireRole } from "../auth/caller";
import type { Role } from "../inputs/roles";
import type { Outcome } from "../kernel/refusal";
import { attempt, identify } from "./identify";

/** Puts the cookies that a sign-in made on the action's answer. */
export async function keepCookies(made: Headers): Promise<void> {
  const jar = await cookies();
  for (const [name, cookie] of parseSetCookieHeader(made.get("set-cookie") ?? ""))
    jar.set(name, cookie.value, toCookieOptions(cookie));
}

/** Every server action is one call of this. */
export async function serveAction<T>(
  databaseName: string,
  role: Role,
  body: (caller: Caller) => Promise<T>,
): Promise<Outcome<T>> {
  const found = await identify(String(databaseName));
  if (!found.ok) return found;
  const { database, actor } = found.value;
  return attempt(() => {
    requireRole(actor, role);
    return body({ database, actor });
  });
}
