import { parseSetCookieHeader, toCookieOptions } from "better-auth/cookies";
import { cookies, headers } from "next/headers";
import { notFound, redirect, unstable_rethrow } from "next/navigation";
import type { NextRequest } from "next/server";
// biome-ignore lint/style/noRestrictedImports: this is how Next.js remembers something for one request
import { cache } from "react";
import { type Caller, hasRole, type Role, requireRole } from "../auth/caller";
import { actorIn } from "../auth/members";
import { isLocalOnly, ownPath, requireOwnOrigin } from "../auth/origin";
import { type Person, signedInPerson } from "../auth/session";
import { connectionRefusal } from "../db/connection-refusal";
import { getDatabase } from "../db/registry";
import { transaction } from "../db/transaction";
import { log } from "../kernel/log";
import { isRefusal, type Outcome, Refusal } from "../kernel/refusal";
import { problemOf, statusOf } from "./outcome";

export { readJson } from "./read-json";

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

/** Puts the cookies that a sign-in made on the action's answer. */
export async function keepCookies(made: Headers): Promise<void> {
  const jar = await cookies();
  for (const [name, cookie] of parseSetCookieHeader(made.get("set-cookie") ?? ""))
    jar.set(name, cookie.value, toCookieOptions(cookie));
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

export async function redirectToSignIn(): Promise<never> {
  const next = ownPath((await headers()).get("x-path"));
  redirect(next === "/" ? "/sign-in" : `/sign-in?${new URLSearchParams({ next })}`);
}

/** Every page starts with this. */
export async function enterPage(databaseName: string, role: Role = "viewer"): Promise<Caller> {
  const found = await identify(databaseName);
  if (!found.ok) {
    const { code, message } = found.problem;
    if (code === "signed-out") await redirectToSignIn();
    // The layout says why. Anything else thrown here would be logged as a fault.
    if (code === "unknown-database" || code === "no-access") notFound();
    throw new Refusal(code, message);
  }
  const { database, actor } = found.value;
  if (!hasRole(actor, role)) redirect(`/${database.name}/denied?needs=${role}`);
  return { database, actor };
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

/** Makes the handler of a route under `[database]`. What `body` returns is sent as a JSON outcome, or as it is. */
export function serveRoute<T, Params extends { database: string } = Record<string, string> & { database: string }>(
  role: Role,
  body: (caller: Caller, request: NextRequest, params: Params) => Promise<T | Response>,
): (request: NextRequest, context: { params: Promise<Params> }) => Promise<Response> {
  return async (request, context) => {
    const params = await context.params;
    const outcome = await serveAction(params.database, role, (caller) => body(caller, request, params));
    const response =
      outcome.ok && outcome.value instanceof Response
        ? outcome.value
        : Response.json(outcome, { status: outcome.ok ? 200 : statusOf(outcome.problem) });
    response.headers.set("cache-control", "no-store");
    response.headers.set("x-content-type-options", "nosniff");
    response.headers.set("content-security-policy", "default-src 'none'; frame-ancestors 'none'");
    return response;
  };
}

/** The zone that this browser chose, if PostgreSQL knows it; else the database's. */
export async function pageTimeZone({ database }: Caller): Promise<string> {
  const zoneWith = (timeZone?: string): Promise<string> =>
    transaction(database, { mode: "read", timeZone }, async (tx) => tx.timeZone);
  const chosen = (await cookies()).get("setwise-time-zone")?.value ?? "";
  return zoneWith(/^[\w/+-]+$/.test(chosen) ? chosen : undefined).catch((error: unknown) => {
    if (isRefusal(error) && error.problem.code === "unknown-time-zone") return zoneWith();
    throw error;
  });
}
