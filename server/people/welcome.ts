import { randomUUID } from "node:crypto";
import { hashPassword } from "better-auth/crypto";
import { and, eq, ne } from "drizzle-orm";
import type { NodePgDatabase } from "drizzle-orm/node-postgres";
import { forgetAttempts } from "../auth/attempts";
import { type Account, findMember, saveAccess, withAccounts } from "../auth/members";
import { signedInPerson } from "../auth/session";
import { startSession } from "../auth/sign-in";
import { findDatabase } from "../db/configuration";
import { accountsDatabase, getDatabase } from "../db/registry";
import { credentials, members, sessions, users, welcomeLinks } from "../db/schema/accounts";
import type { Transaction } from "../db/transaction";
import { newAccountInput } from "../inputs/account";
import { parseFields } from "../inputs/parse-input";
import type { Role } from "../inputs/roles";
import { appendEvent } from "../journal/chain";
import { Refusal } from "../kernel/refusal";
import { describeAccess } from "./access-words";
import { findLink, type WelcomeLink } from "./links";

export interface Welcome {
  kind: WelcomeLink["kind"];
  email: string | null;
  label: string;
  role: Role | null;
  /** What the page asks for. An invitation never sets the password of an account that exists. */
  asks: "account" | "password" | "sign-in" | "consent";
}

async function findUser(accounts: NodePgDatabase, email: string | null): Promise<Account | undefined> {
  return email === null ? undefined : (await accounts.select().from(users).where(eq(users.email, email)))[0];
}

export async function readWelcome(headers: Headers, token: string): Promise<Welcome> {
  const { orm } = await accountsDatabase();
  const { kind, email, database, access } = await findLink(orm, token);
  const user = await findUser(orm, email);
  const welcome = { kind, email, label: findDatabase(database).label, role: access?.role ?? null };
  if (!user) return { ...welcome, asks: "account" };
  if (kind !== "invitation") return { ...welcome, asks: "password" };
  return { ...welcome, asks: (await signedInPerson(headers))?.id === user.id ? "consent" : "sign-in" };
}

/** Whoever knew the old password is signed out. */
export async function setPassword({ orm }: Transaction, user: Account, password: string): Promise<void> {
  await orm
    .insert(credentials)
    .values({ id: randomUUID(), userId: user.id, providerId: "credential", accountId: user.id, password })
    .onConflictDoUpdate({ target: [credentials.providerId, credentials.accountId], set: { password } });
  await orm.delete(sessions).where(eq(sessions.userId, user.id));
  await orm.delete(welcomeLinks).where(and(eq(welcomeLinks.email, user.email), ne(welcomeLinks.kind, "invitation")));
  await forgetAttempts(orm, user.email);
}

async function createUser({ orm }: Transaction, link: WelcomeLink, input: unknown): Promise<Account> {
  const { name } = parseFields(newAccountInput.pick({ name: true }), input);
  const email = link.email ?? parseFields(newAccountInput.pick({ email: true }), input).email;
  const [user] = await orm.insert(users).values({ id: randomUUID(), name, email }).onConflictDoNothing().returning();
  if (user) return user;
  throw new Refusal("email-taken", `${email} already has an account. Run "setwise recover-admin" for it.`, {
    path: ["email"],
  });
}

/** Does what a one-time link stands for, uses it up, and signs its holder in. */
export async function acceptWelcome(
  headers: Headers,
  token: string,
  input: unknown,
): Promise<{ database: string; cookies: Headers }> {
  const { asks } = await readWelcome(headers, token);
  if (asks === "sign-in")
    throw new Refusal("other-account", "Sign in to the account that was invited, then open the link again.");
  const hash =
    asks === "consent"
      ? null
      : await hashPassword(parseFields(newAccountInput.pick({ password: true }), input).password);
  const first = await accountsDatabase();
  const database = await getDatabase((await findLink(first.orm, token)).database);

  const userId = await withAccounts(database, async (accounts, tx) => {
    // Again, under the lock: of two who open one link, only the first gets this far.
    const link = await findLink(accounts.orm, token);
    const { kind, access } = link;
    await accounts.orm
      .delete(welcomeLinks)
      .where(kind === "setup" ? eq(welcomeLinks.kind, kind) : eq(welcomeLinks.id, link.id));
    const user =
      (asks !== "account" && (await findUser(accounts.orm, link.email))) || (await createUser(accounts, link, input));
    if (kind === "recovery") {
      await accounts.orm.update(users).set({ disabled: false }).where(eq(users.id, user.id));
      for (const { orm } of [accounts, tx])
        await orm.update(members).set({ disabled: false }).where(eq(members.userId, user.id));
    } else if (user.disabled)
      throw new Refusal("account-disabled", "This account is disabled. Ask an admin to enable it.");
    if (hash) await setPassword(accounts, user, hash);
    if (kind === "invitation" && (await findMember(tx.orm, user.id))?.role) return user.id;
    if (access) await saveAccess(tx, user.id, access);
    await appendEvent(tx, {
      kind: access ? "role-changed" : "password-reset",
      actor: user,
      summary: access
        ? `${user.name} joined as ${describeAccess(access)}, by ${kind} link.`
        : `${user.name} set a new password.`,
      details: { email: user.email, issuer: link.issuerId, access },
    });
    return user.id;
  });
  return { database: database.name, cookies: hash ? await startSession(first, headers, userId) : new Headers() };
}
