import type { Caller } from "../auth/caller";
import { demoIsOpen } from "../auth/demo-accounts";
import { ADMIN_ACCESS, listAdmins, withAccounts } from "../auth/members";
import type { Database } from "../db/database";
import { transaction } from "../db/transaction";
import { emailField } from "../inputs/account";
import { parseFields } from "../inputs/parse-input";
import { appendEvent } from "../journal/chain";
import { issueLink } from "./links";

export async function setupLinkIsNeeded(accounts: Database): Promise<boolean> {
  return !demoIsOpen() && (await listAdmins(accounts.orm, accounts.orm)).length === 0;
}

/** The path of a one-time link that creates the admin; null once there is one, and for the demo on loopback. */
export async function setupLink(accounts: Database): Promise<string | null> {
  if (!(await setupLinkIsNeeded(accounts))) return null;
  const link = { kind: "setup", email: null, database: accounts.name, access: ADMIN_ACCESS, issuerId: null } as const;
  return transaction(accounts, {}, (tx) => issueLink(tx, link));
}

/**
 * The path of a one-time link that makes this address an enabled admin of the caller's database, with a new password.
 * For the command line only, whose user holds the database's password anyway.
 */
export async function recoveryLink({ database, actor }: Caller, address: string): Promise<string> {
  const email = parseFields(emailField, address);
  return withAccounts(database, async (accounts, tx) => {
    const path = await issueLink(accounts, {
      kind: "recovery",
      email,
      database: database.name,
      access: ADMIN_ACCESS,
      issuerId: null,
    });
    await appendEvent(tx, {
      kind: "recovery-issued",
      actor,
      summary: "A link to recover an admin was issued.",
      details: { email },
    });
    return path;
  });
}
