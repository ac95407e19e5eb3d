import { createHash, randomBytes } from "node:crypto";
import { and, eq, gt, lt, sql } from "drizzle-orm";
import type { NodePgDatabase } from "drizzle-orm/node-postgres";
import { welcomeLinks } from "../db/schema/accounts";
import type { Transaction } from "../db/transaction";
import { Refusal } from "../kernel/refusal";

export type WelcomeLink = typeof welcomeLinks.$inferSelect;

const HOURS = { setup: 24, invitation: 7 * 24, reset: 24, recovery: 1 };

function hashOf(token: string): string {
  return createHash("sha256").update(token).digest("hex");
}

/** Returns the link's path. An earlier link of the same kind for the same address and database stops working. */
export async function issueLink(
  accounts: Transaction,
  link: Omit<WelcomeLink, "id" | "tokenHash" | "expiresAt">,
): Promise<string> {
  const { kind, email, database } = welcomeLinks;
  await accounts.orm.delete(welcomeLinks).where(lt(welcomeLinks.expiresAt, sql`now()`));
  // Replicas each print their own first link, and any of them must work.
  if (link.email !== null) {
    await accounts.orm
      .delete(welcomeLinks)
      .where(and(eq(kind, link.kind), eq(email, link.email), eq(database, link.database)));
  }
  const token = randomBytes(32).toString("base64url");
  const expiresAt = sql`now() + make_interval(hours => ${HOURS[link.kind]})`;
  await accounts.orm.insert(welcomeLinks).values({ ...link, tokenHash: hashOf(token), expiresAt });
  return `/welcome/${token}`;
}

export async function findLink(accounts: NodePgDatabase, token: string): Promise<WelcomeLink> {
  const [link] = await accounts
    .select()
    .from(welcomeLinks)
    .where(and(eq(welcomeLinks.tokenHash, hashOf(token)), gt(welcomeLinks.expiresAt, sql`now()`)));
  if (link) return link;
  throw new Refusal("dead-link", "This link has been used, has expired or was withdrawn. Ask an admin for a new one.");
}
