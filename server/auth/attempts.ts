import { createHash } from "node:crypto";
import { eq, lt, sql } from "drizzle-orm";
import type { NodePgDatabase } from "drizzle-orm/node-postgres";
import { signInAttempts as attempts } from "../db/schema/accounts";
import { Refusal } from "../kernel/refusal";

const LIMITS = { email: 10, address: 100 };

type Kind = keyof typeof LIMITS;

function keyOf(kind: Kind, value: string): string {
  return createHash("sha256").update(`${kind} ${value}`).digest("hex");
}

/** The last entry is the nearest proxy's own word; those before it are the client's. */
export function clientAddress(headers: Headers): string {
  return headers.get("x-forwarded-for")?.split(",").at(-1)?.trim() ?? "";
}

/** Counted before the password is checked, so that attempts made at the same moment count too. */
export async function countAttempt(accounts: NodePgDatabase, kind: Kind, value: string): Promise<void> {
  await accounts.delete(attempts).where(lt(attempts.resetsAt, sql`now()`));
  const [made] = await accounts
    .insert(attempts)
    .values({ key: keyOf(kind, value), count: 1, resetsAt: sql`now() + interval '15 minutes'` })
    .onConflictDoUpdate({ target: attempts.key, set: { count: sql`${attempts.count} + 1` } })
    .returning({
      count: attempts.count,
      minutes: sql<number>`ceil(extract(epoch FROM ${attempts.resetsAt} - now()) / 60)::int`,
    });
  if (!made || made.count <= LIMITS[kind]) return;
  const wait = made.minutes <= 1 ? "a minute" : `${made.minutes} minutes`;
  throw new Refusal("too-many-attempts", `There have been too many attempts to sign in. Try again in ${wait}.`);
}

export async function forgetAttempts(accounts: NodePgDatabase, email: string): Promise<void> {
  await accounts.delete(attempts).where(eq(attempts.key, keyOf("email", email)));
}

/** A success does not count against an address, which a whole office may share. */
export async function uncountAttempt(accounts: NodePgDatabase, address: string): Promise<void> {
  await accounts
    .update(attempts)
    .set({ count: sql`${attempts.count} - 1` })
    .where(eq(attempts.key, keyOf("address", address)));
}
