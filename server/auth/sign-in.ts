import { betterAuth } from "better-auth";
import { createAuthEndpoint, isAPIError } from "better-auth/api";
import { setSessionCookie } from "better-auth/cookies";
import { eq, lt } from "drizzle-orm";
import { z } from "zod";
import type { Database } from "../db/database";
import { accountsDatabase } from "../db/registry";
import { sessions, users } from "../db/schema/accounts";
import { signInInput } from "../inputs/account";
import { parseFields } from "../inputs/parse-input";
import { ROLES } from "../inputs/roles";
import { Refusal } from "../kernel/refusal";
import { clientAddress, countAttempt, forgetAttempts, uncountAttempt } from "./attempts";
import { authFor, authOptions } from "./better-auth";
import { createDemoAccounts, DEMO_ACCOUNTS, demoIsOpen } from "./demo-accounts";

async function requireEnabled(accounts: Database, userId: string): Promise<void> {
  const [user] = await accounts.orm.select().from(users).where(eq(users.id, userId));
  if (user && !user.disabled) return;
  await accounts.orm.delete(sessions).where(eq(sessions.userId, userId));
  throw new Refusal("account-disabled", "This account is disabled. Ask an admin to enable it.");
}

/** Returns the headers that set the session's cookie. */
export async function signInWithPassword(headers: Headers, input: unknown): Promise<Headers> {
  const body = parseFields(signInInput, input);
  const accounts = await accountsDatabase();
  const address = clientAddress(headers);
  await countAttempt(accounts.orm, "address", address);
  await countAttempt(accounts.orm, "email", body.email);
  const auth = await authFor(accounts);
  const made = await auth.api.signInEmail({ body, headers, returnHeaders: true }).catch((error: unknown) => {
    if (!isAPIError(error) || error.statusCode >= 500) throw error;
    throw new Refusal("wrong-sign-in", "The e-mail address or the password is wrong.");
  });
  await requireEnabled(accounts, made.response.user.id);
  await forgetAttempts(accounts.orm, body.email);
  await uncountAttempt(accounts.orm, address);
  await accounts.orm.delete(sessions).where(lt(sessions.expiresAt, new Date()));
  return made.headers;
}

/** Signs in someone who has proved themselves otherwise than by a password. */
export async function startSession(accounts: Database, headers: Headers, userId: string): Promise<Headers> {
  await requireEnabled(accounts, userId);
  const start = createAuthEndpoint.serverOnly({ method: "POST" }, async (request) => {
    const { internalAdapter } = request.context;
    const user = await internalAdapter.findUserById(userId);
    if (user) await setSessionCookie(request, { user, session: await internalAdapter.createSession(userId) });
  });
  const auth = betterAuth({ ...(await authOptions(accounts)), plugins: [{ id: "trusted", endpoints: { start } }] });
  return (await auth.api.start({ headers, returnHeaders: true })).headers;
}

/** A request that a proxy passed on may have come from anywhere. Next.js fills in the peer's address where none did. */
export function offersDemo(headers: Headers): boolean {
  const hops = headers.get("x-forwarded-for")?.split(",") ?? [];
  return demoIsOpen() && hops.every((hop) => /^(::1|(::ffff:)?127\.[\d.]+)$/.test(hop.trim()));
}

export async function signInToDemo(headers: Headers, role: unknown): Promise<Headers> {
  if (!offersDemo(headers))
    throw new Refusal("no-demo", "Only the demo has one-click accounts, and only on its own machine.");
  const account = DEMO_ACCOUNTS[parseFields(z.enum(ROLES), role)];
  const demo = await accountsDatabase();
  await createDemoAccounts(demo);
  return startSession(demo, headers, account.id);
}
