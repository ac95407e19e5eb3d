import { expect, test } from "vitest";
import { verifyTrail } from "../audit/verify";
import type { Caller } from "../auth/caller";
import { signInWithPassword } from "../auth/sign-in";
import type { Role } from "../inputs/roles";
import { executeRun } from "../runs/execute/execute";
import { submitRun } from "../runs/submit";
import { callerOf, createInstallation, firstAdmin, join, openLink, PASSWORD, signedIn } from "../testing/installation";
import { updating } from "../testing/work";
import { changeAccess, invite, withdrawInvitation } from "./change-access";
import { issueReset, setDisabled } from "./change-account";
import { recoveryLink } from "./first-admin";
import { listPeople } from "./people";

const refused = (code: string): object => ({ problem: { code } });
const access = (role: Role | null, more = {}): object => ({ role, formulas: false, recipes: null, ...more });
const setRole = (by: Caller, userId: string, role: Role | null): Promise<void> =>
  changeAccess(by, { userId, access: access(role) });

test("roles, limits, resets and disabling hold from the next request, and each is in the audit trail", async () => {
  const [first] = await createInstallation();
  const admin = await firstAdmin(first);
  const support = await join(admin, "support", "viewer");
  await expect(setRole(support, support.id, "admin")).rejects.toMatchObject(refused("forbidden"));

  const limited = { userId: support.id, access: access("operator", { formulas: true, recipes: [1, 1] }) };
  await expect(changeAccess(admin, limited)).rejects.toMatchObject(refused("unknown-recipe"));
  await first.admin("INSERT INTO setwise.recipes (name, description, version) VALUES ('Refund', '', 1)");
  await changeAccess(admin, limited);
  expect((await callerOf(support.browser, first))?.actor).toMatchObject({
    role: "operator",
    formulas: false,
    recipes: [1],
  });

  const reset = await issueReset(admin, support.id);
  const browser = await openLink(reset, { password: "a new long password" });
  expect(await callerOf(support.browser, first)).toBeNull();
  await expect(openLink(reset, { password: PASSWORD })).rejects.toMatchObject(refused("dead-link"));
  await signedIn(browser, first);

  const fields = { email: "support@example.com", password: "a new long password" };
  await setDisabled(admin, { userId: support.id, disabled: true });
  expect(await callerOf(browser, first)).toBeNull();
  await expect(signInWithPassword(new Headers(), fields)).rejects.toMatchObject(refused("account-disabled"));
  await setDisabled(admin, { userId: support.id, disabled: false });
  expect(await callerOf(browser, first)).toBeNull();
  await signInWithPassword(new Headers(), fields);

  expect((await first.admin("SELECT summary FROM setwise.trail ORDER BY entry")).flat()).toEqual([
    "admin joined as admin, by setup link.",
    "Someone was invited as viewer.",
    "support joined as viewer, by invitation link.",
    "support now has the role operator, limited to 1 recipe (was: viewer).",
    "A reset link was issued for support.",
    "support set a new password.",
    "The account of support was disabled.",
    "The account of support was enabled.",
  ]);
  expect(await verifyTrail(admin, {})).toMatchObject({ intact: true, entries: 8 });
});

test("an invitation dies when it is replaced, withdrawn or old, or its admin is no longer one", async () => {
  const [first] = await createInstallation();
  const admin = await firstAdmin(first);
  const other = await join(admin, "other", "admin");
  const to = (by: Caller, name: string): Promise<string> =>
    invite(by, { email: `${name}@example.com`, access: access("admin") });
  await expect(to(admin, "OTHER")).rejects.toMatchObject(refused("email-taken"));
  const links = [await to(admin, "a"), await to(admin, "a"), await to(admin, "b"), await to(other, "c")];
  await withdrawInvitation(admin, (await listPeople(admin)).invitations[0]?.id);
  await first.admin("UPDATE setwise.welcome_links SET expires_at = now() WHERE email LIKE 'b@%'");
  await setRole(admin, other.id, "reviewer");
  for (const link of links)
    await expect(openLink(link, { name: "x", password: PASSWORD })).rejects.toMatchObject(refused("dead-link"));
  expect((await listPeople(admin)).invitations).toEqual([]);
});

test("the last admin stays, even when two remove each other at once, and a lost one is recovered", async () => {
  const [first] = await createInstallation();
  const admin = await firstAdmin(first);
  await expect(setRole(admin, admin.id, "reviewer")).rejects.toMatchObject(refused("last-admin"));
  await expect(setDisabled(admin, { userId: admin.id, disabled: true })).rejects.toMatchObject(refused("own-account"));

  const other = await join(admin, "other", "admin");
  await Promise.allSettled([setRole(admin, other.id, null), setDisabled(other, { userId: admin.id, disabled: true })]);
  expect(await first.admin("SELECT count(*) FROM setwise.members WHERE role = 'admin' AND NOT disabled")).toEqual([
    ["1"],
  ]);

  await first.admin(
    "UPDATE setwise.users SET disabled = true; UPDATE setwise.members SET role = NULL, disabled = true",
  );
  const browser = await openLink(await recoveryLink(first.caller, "admin@example.com"), { password: PASSWORD });
  expect((await signedIn(browser, first)).actor).toMatchObject({ id: admin.id, role: "admin" });
});

test("each database has its own roles, and an admin of one cannot reach into another", async () => {
  const [first, second] = await createInstallation();
  const owner = await firstAdmin(first);
  const deputy = await join(owner, "deputy", "admin");
  const ownerThere = await signedIn(owner.browser, second);
  expect(ownerThere.actor.role).toBe("admin");
  expect(await callerOf(deputy.browser, second)).toBeNull();

  const pending = await invite(owner, { email: "local@example.com", access: access("viewer") });
  const local = await join(ownerThere, "local", "admin");
  expect(await callerOf(local.browser, first)).toBeNull();
  await expect(issueReset(deputy, local.id)).rejects.toThrow("local has a role there");
  await expect(setDisabled(local, { userId: deputy.id, disabled: true })).rejects.toThrow("it holds the accounts");

  // An invitation that was made before the account cannot set its password.
  await expect(openLink(pending, { name: "x", password: "a different password" })).rejects.toMatchObject(
    refused("other-account"),
  );
  await openLink(pending, {}, local.browser);
  expect((await callerOf(local.browser, first))?.actor.role).toBe("viewer");

  // A reset link does not outlive the rights that its admin could see.
  const reset = await issueReset(owner, deputy.id);
  await setRole(local, deputy.id, "operator");
  await expect(openLink(reset, { password: PASSWORD })).rejects.toMatchObject(refused("dead-link"));
  expect(await second.admin("SELECT count(*) FROM setwise.trail WHERE kind = 'role-changed'")).toEqual([["3"]]);
});

test("while the first database is down, those signed in keep the others, unless they were disabled", async () => {
  const [first, second] = await createInstallation();
  const admin = await signedIn((await firstAdmin(first)).browser, second);
  const leaver = await join(admin, "leaver", "operator");
  await setDisabled(admin, { userId: leaver.id, disabled: true });

  await second.admin(`ALTER DATABASE ${first.name} ALLOW_CONNECTIONS false`);
  await second.admin(`SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = '${first.name}'`);
  expect((await callerOf(admin.browser, second))?.actor.role).toBe("admin");
  expect(await callerOf(leaver.browser, second)).toBeNull();
  await expect(callerOf(admin.browser, first)).rejects.toMatchObject(refused("database-unreachable"));

  await second.admin(`ALTER DATABASE ${first.name} ALLOW_CONNECTIONS true`);
  await signedIn(admin.browser, first);
});

test("no run starts in the name of a disabled account, in any database", async () => {
  const [first, second] = await createInstallation();
  const admin = await signedIn((await firstAdmin(first)).browser, second);
  const leaver = await join(admin, "leaver", "operator");
  await second.admin("CREATE TABLE stock (id integer PRIMARY KEY, qty integer); INSERT INTO stock VALUES (1, 1)");
  const submission = { work: updating("stock", "all-rows", "qty", "0"), reason: "test" };
  const startAt = new Date(Date.now() + 3_600_000);
  await submitRun(leaver, submission);
  await submitRun(leaver, { ...submission, startAt });
  await submitRun(admin, { ...submission, startAt });

  await setDisabled(admin, { userId: leaver.id, disabled: true });
  expect((await second.admin("SELECT status FROM setwise.runs ORDER BY id")).flat()).toEqual([
    "cancelled",
    "cancelled",
    "queued",
  ]);
  // A request that was let in just before the account was disabled.
  const late = await submitRun(leaver, submission);
  expect(await executeRun(second.database, late.id)).toMatchObject({
    status: "cancelled",
    problem: { code: "account-disabled" },
  });
  expect(await second.admin("SELECT qty FROM stock")).toEqual([["1"]]);
  expect(await verifyTrail(admin, {})).toMatchObject({ intact: true });
});

test.each([
  ["reviewer", "queued"],
  ["viewer", "cancelled"],
  [null, "cancelled"],
] as const)("when an operator's role becomes %s, their scheduled run is %s", async (role, status) => {
  const [first] = await createInstallation();
  const admin = await firstAdmin(first);
  const mover = await join(admin, "mover", "operator");
  await first.admin("CREATE TABLE stock (id integer PRIMARY KEY, qty integer)");
  const startAt = new Date(Date.now() + 3_600_000);
  await submitRun(mover, { work: updating("stock", "all-rows", "qty", "0"), reason: "test", startAt });
  await setRole(admin, mover.id, role);
  expect(await first.admin("SELECT status FROM setwise.runs")).toEqual([[status]]);
});
