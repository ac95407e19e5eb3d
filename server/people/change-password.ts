import { hashPassword, verifyPassword } from "better-auth/crypto";
import { and, eq } from "drizzle-orm";
import { countAttempt } from "../auth/attempts";
import type { Caller } from "../auth/caller";
import { withAccounts } from "../auth/members";
import { startSession } from "../auth/sign-in";
import { accountsDatabase } from "../db/registry";
import { credentials, users } from "../db/schema/accounts";
import { passwordChangeInput } from "../inputs/account";
import { parseFields } from "../inputs/parse-input";
import { appendEvent } from "../journal/chain";
import { Refusal } from "../kernel/refusal";
import { setPassword } from "./welcome";

/** Signs out every other browser, and returns the headers that keep this one signed in. */
export async function changePassword({ actor, database }: Caller, headers: Headers, input: unknown): Promise<Headers> {
  const { current, password } = parseFields(passwordChangeInput, input);
  const first = await accountsDatabase();
  const [found] = await first.orm
    .select({ user: users, hash: credentials.password })
    .from(users)
    .innerJoin(credentials, and(eq(credentials.userId, users.id), eq(credentials.providerId, "credential")))
    .where(eq(users.id, actor.id ?? ""));
  if (!found?.hash) throw new Refusal("no-password", "This account signs in without a password.");
  await countAttempt(first.orm, "email", found.user.email);
  if (!(await verifyPassword({ hash: found.hash, password: current }))) {
    throw new Refusal("wrong-sign-in", "That is not your current password.", { path: ["current"] });
  }
  const hash = await hashPassword(password);
  await withAccounts(database, async (accounts, tx) => {
    await setPassword(accounts, found.user, hash);
    await appendEvent(tx, { kind: "password-changed", actor, summary: `${actor.name} changed their password.` });
  });
  return startSession(first, headers, found.user.id);
}
