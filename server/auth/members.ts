import { and, eq, inArray } from "drizzle-orm";
import type { NodePgDatabase } from "drizzle-orm/node-postgres";
import { findDatabase } from "../db/configuration";
import type { Database } from "../db/database";
import { accountsDatabase } from "../db/registry";
import { type Access, members, users } from "../db/schema/accounts";
import { type Transaction, transaction } from "../db/transaction";
import { appendEvent } from "../journal/chain";
import { sql } from "../kernel/fragment";
import { Refusal } from "../kernel/refusal";
import { type Actor, type Caller, requireRole } from "./caller";
import { demoIsOpen, demoRole } from "./demo-accounts";
import type { Person } from "./session";

export type Account = typeof users.$inferSelect;

export const NO_ACCESS: Access = { role: null, formulas: false, recipes: null };
export const ADMIN_ACCESS: Access = { role: "admin", formulas: true, recipes: null };

export async function findMember(
  orm: NodePgDatabase,
  userId: string,
): Promise<typeof members.$inferSelect | undefined> {
  return (await orm.select().from(members).where(eq(members.userId, userId)))[0];
}

export async function findAccount(accounts: Transaction, userId: string): Promise<Account> {
  const [account] = await accounts.orm.select().from(users).where(eq(users.id, userId));
  if (account) return account;
  throw new Refusal("unknown-account", "There is no such account.");
}

export async function saveAccess(tx: Transaction, userId: string, access: Access): Promise<void> {
  await tx.orm
    .insert(members)
    .values({ userId, ...access })
    .onConflictDoUpdate({ target: members.userId, set: access });
}

/** One change of access at a time, so that two admins cannot remove each other at once. */
async function lockMembers(tx: Transaction): Promise<void> {
  await tx.execute(sql`LOCK TABLE setwise.members IN SHARE ROW EXCLUSIVE MODE`);
}

/** A database's admins. A copy of another installation's database may name accounts that do not exist here. */
export async function listAdmins(
  accounts: NodePgDatabase,
  orm: NodePgDatabase,
): Promise<{ id: string; disabled: boolean }[]> {
  const admins = await orm
    .select()
    .from(members)
    .where(and(eq(members.role, "admin"), eq(members.disabled, false)));
  const ids = admins.map((admin) => admin.userId).filter((id) => !demoRole(id) || demoIsOpen());
  return accounts.select({ id: users.id, disabled: users.disabled }).from(users).where(inArray(users.id, ids));
}

/** One transaction on the accounts and one on `database`; the same, where it is the first. The second commits first. */
export async function withAccounts<T>(
  database: Database,
  body: (accounts: Transaction, tx: Transaction) => Promise<T>,
): Promise<T> {
  const first = await accountsDatabase();
  return transaction(first, {}, async (accounts) => {
    await lockMembers(accounts);
    if (database.name === first.name) return body(accounts, accounts);
    return transaction(database, {}, async (tx) => {
      await lockMembers(tx);
      return body(accounts, tx);
    });
  });
}

/** `withAccounts` for an admin, who must still be one once the lock is theirs. */
export async function asAdmin<T>(
  { actor, database }: Caller,
  body: (accounts: Transaction, tx: Transaction) => Promise<T>,
): Promise<T> {
  requireRole(actor, "admin");
  return withAccounts(database, async (accounts, tx) => {
    const admins = await listAdmins(accounts.orm, tx.orm);
    if (actor.id === null || admins.some(({ id, disabled }) => id === actor.id && !disabled)) return body(accounts, tx);
    throw new Refusal("forbidden", "You are no longer an admin of this database.");
  });
}

/** A database that was just added has no admin. It gets the first admin of the first database who opens it. */
async function grantFirstAccess(database: Database, person: Person): Promise<void> {
  if (database.name === findDatabase().name) return;
  const role = demoRole(person.id);
  if (role) {
    await database.orm.insert(members).values({ userId: person.id, role, formulas: true }).onConflictDoNothing();
    return;
  }
  if ((await findMember((await accountsDatabase()).orm, person.id))?.role !== "admin") return;
  await withAccounts(database, async (accounts, tx) => {
    if ((await listAdmins(accounts.orm, tx.orm)).length > 0) return;
    await saveAccess(tx, person.id, ADMIN_ACCESS);
    await appendEvent(tx, {
      kind: "role-changed",
      actor: person,
      summary: `${person.name} became the first admin of this database.`,
    });
  });
}

/** A person's rights in one database, read afresh for each request; null where they have none. */
export async function actorIn(database: Database, person: Person): Promise<Actor | null> {
  let member = await findMember(database.orm, person.id);
  if (!member) {
    await grantFirstAccess(database, person);
    member = await findMember(database.orm, person.id);
  }
  if (!member?.role || member.disabled) return null;
  const { role, formulas, recipes } = member;
  return { id: person.id, name: person.name, via: "browser", role, formulas, recipes };
}
