import { and, eq, inArray, isNull } from "drizzle-orm";
import { z } from "zod";
import type { Caller } from "../auth/caller";
import { asAdmin, findAccount, findMember, listAdmins, NO_ACCESS, saveAccess } from "../auth/members";
import { type Access, users, welcomeLinks } from "../db/schema/accounts";
import { recipes } from "../db/schema/recipes";
import type { Transaction } from "../db/transaction";
import { accessChangeInput, invitationInput } from "../inputs/account";
import { parseFields } from "../inputs/parse-input";
import { appendEvent } from "../journal/chain";
import { Refusal } from "../kernel/refusal";
import { cancelWaitingRuns } from "../runs/lost-access";
import { describeAccess } from "./access-words";
import { issueLink } from "./links";

async function requireRecipes(tx: Transaction, { recipes: ids }: Access): Promise<void> {
  if (ids === null) return;
  const found = await tx.orm
    .select({ id: recipes.id })
    .from(recipes)
    .where(and(inArray(recipes.id, ids), isNull(recipes.removedAt)));
  if (found.length === ids.length) return;
  throw new Refusal("unknown-recipe", "One of those recipes has been removed. Reload the page and choose again.");
}

/** Gives, changes or takes away a person's role in the caller's database. It holds from their next request. */
export async function changeAccess(caller: Caller, input: unknown): Promise<void> {
  const { userId, access } = parseFields(accessChangeInput, input);
  await asAdmin(caller, async (accounts, tx) => {
    const user = await findAccount(accounts, userId);
    await requireRecipes(tx, access);
    const { role, formulas, recipes } = (await findMember(tx.orm, userId)) ?? NO_ACCESS;
    const before = { role, formulas, recipes };
    if (JSON.stringify(before) === JSON.stringify(access)) return;
    await saveAccess(tx, userId, access);
    if (role === "admin") {
      if ((await listAdmins(accounts.orm, tx.orm)).every((admin) => admin.disabled)) {
        throw new Refusal(
          "last-admin",
          `${user.name} is the last admin of this database. Make someone else an admin first.`,
        );
      }
      await accounts.orm
        .delete(welcomeLinks)
        .where(and(eq(welcomeLinks.issuerId, userId), eq(welcomeLinks.database, tx.database.name)));
    }
    // A reset link was issued for the rights that they had then, and an invitation would give back what is taken here.
    await accounts.orm
      .delete(welcomeLinks)
      .where(and(eq(welcomeLinks.email, user.email), eq(welcomeLinks.kind, "reset")));
    await accounts.orm.delete(welcomeLinks).where(and(eq(welcomeLinks.email, user.email), invitationsTo(caller)));
    await appendEvent(tx, {
      kind: "role-changed",
      actor: caller.actor,
      summary: `${user.name} now has ${access.role ? "the role " : ""}${describeAccess(access)} (was: ${describeAccess(before)}).`,
      details: { email: user.email, before, after: access },
    });
  });
  await cancelWaitingRuns(caller.database, userId);
}

function invitationsTo({ database }: Caller): ReturnType<typeof and> {
  return and(eq(welcomeLinks.kind, "invitation"), eq(welcomeLinks.database, database.name));
}

/** Returns the path of the link to pass on. Setwise sends no mail. */
export async function invite(caller: Caller, input: unknown): Promise<string> {
  const { email, access } = parseFields(invitationInput, input);
  if (access.role === null) throw new Refusal("invalid-input", "Choose a role for them.");
  return asAdmin(caller, async (accounts, tx) => {
    await requireRecipes(tx, access);
    const [known] = await accounts.orm.select().from(users).where(eq(users.email, email));
    if (known)
      throw new Refusal("email-taken", `${known.name} already has an account. Change their access in the list.`, {
        path: ["email"],
      });
    const { actor, database } = caller;
    const path = await issueLink(accounts, {
      kind: "invitation",
      email,
      database: database.name,
      access,
      issuerId: actor.id,
    });
    await appendEvent(tx, {
      kind: "invited",
      actor,
      summary: `Someone was invited as ${describeAccess(access)}.`,
      details: { email, access },
    });
    return path;
  });
}

export async function withdrawInvitation(caller: Caller, input: unknown): Promise<void> {
  const id = parseFields(z.int32(), input);
  await asAdmin(caller, async (accounts, tx) => {
    const [link] = await accounts.orm
      .delete(welcomeLinks)
      .where(and(eq(welcomeLinks.id, id), invitationsTo(caller)))
      .returning();
    if (!link) throw new Refusal("dead-link", "That invitation has already been accepted or withdrawn.");
    await appendEvent(tx, {
      kind: "invitation-withdrawn",
      actor: caller.actor,
      summary: "An invitation was withdrawn.",
      details: { email: link.email },
    });
  });
}
