import { and, asc, eq, gt, sql } from "drizzle-orm";
import { type Caller, requireRole } from "../auth/caller";
import { demoIsOpen, demoRole } from "../auth/demo-accounts";
import { findMember, NO_ACCESS } from "../auth/members";
import type { Person } from "../auth/session";
import { PROVIDER_ID } from "../auth/single-sign-on";
import { findDatabase } from "../db/configuration";
import { accountsDatabase } from "../db/registry";
import { type Access, credentials, members, users, welcomeLinks } from "../db/schema/accounts";

export interface Member extends Person {
  access: Access;
  disabled: boolean;
  signsInBy: "password" | "provider" | "demo";
}

export interface Invitation {
  id: number;
  email: string;
  access: Access;
  expiresAt: Date;
}

export interface People {
  /** Every account, those with no role here last. */
  members: Member[];
  invitations: Invitation[];
  /** The label of the first database, if the caller is no admin there and so cannot reset or disable accounts. */
  accountsKeptIn: string | null;
}

export async function listPeople({ actor, database }: Caller): Promise<People> {
  requireRole(actor, "admin");
  const { orm } = await accountsDatabase();
  const roles = new Map((await database.orm.select().from(members)).map((member) => [member.userId, member]));
  const accounts = await orm
    .select({ user: users, identity: credentials.id })
    .from(users)
    .leftJoin(credentials, and(eq(credentials.userId, users.id), eq(credentials.providerId, PROVIDER_ID)))
    .orderBy(asc(sql`lower(${users.name})`), asc(users.email));
  const listed = [...new Map(accounts.map((row) => [row.user.id, row])).values()]
    .filter(({ user }) => !demoRole(user.id) || demoIsOpen())
    .map(({ user: { id, name, email, disabled }, identity }): Member => {
      const { role, formulas, recipes } = roles.get(id) ?? NO_ACCESS;
      const signsInBy = demoRole(id) ? "demo" : identity ? "provider" : "password";
      return {
        id,
        name,
        email,
        access: { role, formulas, recipes },
        disabled: disabled || roles.get(id)?.disabled === true,
        signsInBy,
      };
    });
  const links = await orm
    .select()
    .from(welcomeLinks)
    .where(
      and(
        eq(welcomeLinks.kind, "invitation"),
        eq(welcomeLinks.database, database.name),
        gt(welcomeLinks.expiresAt, sql`now()`),
      ),
    )
    .orderBy(asc(welcomeLinks.id));
  return {
    members: listed.sort((a, b) => Number(a.access.role === null) - Number(b.access.role === null)),
    invitations: links.map(({ id, email, access, expiresAt }) => ({
      id,
      email: email ?? "",
      access: access ?? NO_ACCESS,
      expiresAt,
    })),
    accountsKeptIn: (await findMember(orm, actor.id ?? ""))?.role === "admin" ? null : findDatabase().label,
  };
}
