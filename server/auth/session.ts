import { createHash } from "node:crypto";
import { eq } from "drizzle-orm";
import { findDatabase } from "../db/configuration";
import { connectionRefusal } from "../db/connection-refusal";
import { accountsDatabase } from "../db/registry";
import { users } from "../db/schema/accounts";
import { authFor } from "./better-auth";
import { demoIsOpen, demoRole } from "./demo-accounts";

export interface Person {
  id: string;
  name: string;
  email: string;
}

/** How long after it was last checked a sign-in holds for other databases, while the first is down. */
const GRACE_MS = 60 * 60 * 1000;
const PATIENCE_MS = 2000;

// Next.js evaluates this module once for each of its layers.
const shared = globalThis as { setwiseSignIns?: Map<string, { person: Person; until: number }> };
shared.setwiseSignIns ??= new Map();
const remembered = shared.setwiseSignIns;

function sessionKey(headers: Headers): string | null {
  const cookies = headers.get("cookie")?.match(/setwise-\w+\.session_token=[^;]+/g);
  return cookies ? createHash("sha256").update(cookies.sort().join()).digest("hex") : null;
}

async function lookUp(headers: Headers, key: string): Promise<Person | null> {
  const accounts = await accountsDatabase();
  const auth = await authFor(accounts);
  const found = await auth.api.getSession({ headers }).catch(async (error: unknown) => {
    // better-auth drops the cause. If that was the connection, this says so.
    await accounts.pool.query("SELECT");
    throw error;
  });
  const [user] = found ? await accounts.orm.select().from(users).where(eq(users.id, found.user.id)) : [];
  for (const [other, { until }] of remembered) if (other === key || until < Date.now()) remembered.delete(other);
  if (!found || !user || user.disabled || (demoRole(user.id) && !demoIsOpen())) return null;
  const person = { id: user.id, name: user.name, email: user.email };
  remembered.set(key, { person, until: Math.min(found.session.expiresAt.getTime(), Date.now() + GRACE_MS) });
  return person;
}

/** Who sent a request to this database, or null. It is checked against the accounts every time that they answer. */
export async function signedInPerson(headers: Headers, databaseName?: string): Promise<Person | null> {
  const key = sessionKey(headers);
  if (key === null) return null;
  const known = remembered.get(key);
  const elsewhere = databaseName !== undefined && databaseName !== findDatabase().name;
  if (!elsewhere || !known || known.until < Date.now()) return lookUp(headers, key);

  let timer: NodeJS.Timeout | undefined;
  const silence = new Promise<Person>((resolve) => {
    timer = setTimeout(resolve, PATIENCE_MS, known.person);
  });
  try {
    return await Promise.race([lookUp(headers, key), silence]);
  } catch (error) {
    if (connectionRefusal(error)) return known.person;
    throw error;
  } finally {
    clearTimeout(timer);
  }
}

/** Ends the sign-in, and returns the headers that clear its cookie. */
export async function signOut(headers: Headers): Promise<Headers> {
  remembered.delete(sessionKey(headers) ?? "");
  const auth = await authFor(await accountsDatabase());
  return (await auth.api.signOut({ headers, returnHeaders: true })).headers;
}
