import { and, eq, or } from "drizzle-orm";
import { z } from "zod";
import { type Caller, requireRole } from "../auth/caller";
import { demoRole } from "../auth/demo-accounts";
import { type Account, asAdmin, findAccount, findMember } from "../auth/members";
import { PROVIDER_ID } from "../auth/single-sign-on";
import { findDatabase } from "../db/configuration";
import { connectionRefusal } from "../db/connection-refusal";
import type { Database } from "../db/database";
import { accountsDatabase, configuredDatabases, getDatabase } from "../db/registry";
import { credentials, members, sessions, users, welcomeLinks } from "../db/schema/accounts";
import { type Transaction, transaction } from "../db/transaction";
import { idField } from "../inputs/account";
import { parseFields } from "../inputs/parse-input";
import { appendEvent } from "../journal/chain";
import { Refusal } from "../kernel/refusal";
import { cancelWaitingRuns } from "../runs/lost-access";
import { issueLink } from "./links";

/** The databases after the first that answer, and know this person. */
async function othersOf(userId: string): Promise<Database[]> {
  const found = configuredDatabases()
    .slice(1)
    .map(async ({ name }) => {
      try {
        const database = await getDatabase(name);
        return (await findMember(database.orm, userId)) ? [database] : [];
      } catch (error) {
        if (connectionRefusal(error)) return [];
        throw error;
      }
    });
  return (await Promise.all(found)).flat();
}

/**
 * An account opens every database in which it has a role. So whoever changes it must be an admin of each of those, and
 * of the first, which holds the accounts. `record` runs in each of them, for its own audit trail.
 */
async function asAccountAdmin<T>(
  caller: Caller,
  userId: string,
  change: (accounts: Transaction, account: Account) => Promise<T>,
  record: (tx: Transaction, account: Account) => Promise<void>,
): Promise<T> {
  requireRole(caller.actor, "admin");
  const others = await othersOf(userId);
  const first = await accountsDatabase();
  const requireAdminOf = async ({ name, orm }: Pick<Database, "name" | "orm">, why: string): Promise<void> => {
    if (caller.actor.id === null || (await findMember(orm, caller.actor.id))?.role === "admin") return;
    throw new Refusal("not-their-admin", `Only an admin of ${findDatabase(name).label} can do that, since ${why}.`);
  };
  await requireAdminOf(first, "it holds the accounts");
  return asAdmin({ ...caller, database: first }, async (accounts) => {
    const account = await findAccount(accounts, userId);
    for (const database of others) {
      if ((await findMember(database.orm, userId))?.role)
        await requireAdminOf(database, `${account.name} has a role there`);
    }
    const result = await change(accounts, account);
    for (const database of others) await transaction(database, {}, (tx) => record(tx, account));
    await record(accounts, account);
    return result;
  });
}

/**
 * Disabling ends their sign-ins at once, and cancels their runs that have not started. Whoever does it stays an admin,
 * so no database is left with none.
 */
export async function setDisabled(caller: Caller, input: unknown): Promise<void> {
  const { userId, disabled } = parseFields(z.object({ userId: idField, disabled: z.boolean() }), input);
  const { actor } = caller;
  if (userId === actor.id) throw new Refusal("own-account", "You cannot disable your own account. Another admin can.");
  const change = async ({ orm }: Transaction, { email }: Account): Promise<void> => {
    await orm.update(users).set({ disabled }).where(eq(users.id, userId));
    if (!disabled) return;
    await orm.delete(sessions).where(eq(sessions.userId, userId));
    await orm.delete(welcomeLinks).where(or(eq(welcomeLinks.email, email), eq(welcomeLinks.issuerId, userId)));
  };
  await asAccountAdmin(caller, userId, change, async (tx, { name, email }) => {
    await tx.orm.update(members).set({ disabled }).where(eq(members.userId, userId));
    const state = disabled ? "disabled" : "enabled";
    await appendEvent(tx, {
      kind: `account-${state}`,
      actor,
      summary: `The account of ${name} was ${state}.`,
      details: { email },
    });
  });
  if (!disabled) return;
  for (const database of [await accountsDatabase(), ...(await othersOf(userId))])
    await cancelWaitingRuns(database, userId);
}

/** Returns the path of a link with which they choose a new password. */
export async function issueReset(caller: Caller, input: unknown): Promise<string> {
  const userId = parseFields(idField, input);
  const { actor, database } = caller;
  const change = async (accounts: Transaction, { name, email, disabled }: Account): Promise<string> => {
    if (disabled) throw new Refusal("account-disabled", `The account of ${name} is disabled. Enable it first.`);
    const identities = await accounts.orm.$count(
      credentials,
      and(eq(credentials.userId, userId), eq(credentials.providerId, PROVIDER_ID)),
    );
    // A password would outlive their account at the provider.
    if (identities > 0 || demoRole(userId)) throw new Refusal("no-password", `${name} signs in without a password.`);
    return issueLink(accounts, { kind: "reset", email, database: database.name, access: null, issuerId: actor.id });
  };
  return asAccountAdmin(caller, userId, change, (tx, { name, email }) =>
    appendEvent(tx, {
      kind: "reset-issued",
      actor,
      summary: `A reset link was issued for ${name}.`,
      details: { email },
    }),
  );
}
