import { cookies, headers } from "next/headers";
import { unstable_rethrow } from "next/navigation";
import { cache } from "react";
import type { Caller } from "../auth/caller";
import { actorIn } from "../auth/members";
import { isLocalOnly, requireOwnOrigin } from "../auth/origin";
import { type Person, signedInPerson } from "../auth/session";
import { connectionRefusal } from "../db/connection-refusal";
import { getDatabase } from "../db/registry";
import { log } from "../kernel/log";
import { type Outcome, Refusal } from "../kernel/refusal";
import { problemOf } from "./outcome";

/** Runs `body`, and returns what it throws as a problem. Next.js hides a thrown error's message from the browser. */
export async function attempt<T>(body: () => Promise<T>): Promise<Outcome<T>> {
  try {
    return { ok: true, value: await body() };
  } catch (error) {
    unstable_rethrow(error);
    return { ok: false, problem: problemOf(error) };
  }
}

/** For what needs no sign-in. Why a database is down is told to strangers only on the console's own machine. */
export function servePublic<T>(body: (headers: Headers) => Promise<T>): Promise<Outcome<T>> {
  return attempt(async () => {
    const sent = new Headers(await headers());
    requireOwnOrigin(sent);
    // A page that is drawn again after a sign-in must see the new cookie, which only `cookies()` holds.
    sent.set("cookie", (await cookies()).toString());
    return body(sent).catch((error: unknown) => {
      const down = connectionRefusal(error);
      if (!down || isLocalOnly()) throw error;
      log.error("accounts-unavailable", { code: down.problem.code }, down);
      throw new Refusal(
        "unavailable",
        "Setwise cannot reach the database that holds its accounts. The server's log says why.",
      );
    });
  });
}

/** Who sent this request, and their rights in a database. A layout and its page ask once between them. */
export const identify = cache(async (databaseName: string): Promise<Outcome<Caller & { person: Person }>> => {
  const found = await servePublic((sent) => signedInPerson(sent, databaseName));
  if (!found.ok) return found;
  return attempt(async () => {
    const person = found.value;
    if (!person) throw new Refusal("signed-out", "Your sign-in has ended. Sign in again to go on.");
    const database = await getDatabase(databaseName);
    const actor = await actorIn(database, person);
    if (!actor)
      throw new Refusal("no-access", `${person.email} has no role in this database. Ask one of its admins for one.`);
    return { database, actor, person };
  });
});
