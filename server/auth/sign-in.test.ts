import { expect, test, vi } from "vitest";
import { changePassword } from "../people/change-password";
import { setupLink } from "../people/first-admin";
import {
  browserWith,
  callerOf,
  createInstallation,
  firstAdmin,
  openLink,
  PASSWORD,
  signedIn,
} from "../testing/installation";
import { signOut } from "./session";
import { signInToDemo, signInWithPassword } from "./sign-in";

const refused = (code: string): object => ({ problem: { code } });
const signIn = async (password: string, email = "admin@example.com", address = "192.0.2.1"): Promise<Headers> =>
  browserWith(await signInWithPassword(new Headers({ "x-forwarded-for": address }), { email, password }));

test("the first start's link makes one admin, once, and survives a password that is refused", async () => {
  const [first] = await createInstallation();
  const links = [await setupLink(first.database), await setupLink(first.database)];
  const fields = { name: "Admin", email: " Admin@Example.com", password: PASSWORD };
  await expect(openLink(links[0] ?? "", { ...fields, password: "short" })).rejects.toThrow("at least 12 characters");
  await expect(openLink(links[0] ?? "", { ...fields, name: " " })).rejects.toMatchObject({
    problem: { path: ["name"] },
  });

  const both = await Promise.allSettled(links.map((link) => openLink(link, fields)));
  expect(both.filter((each) => each.status === "rejected")).toMatchObject([{ reason: refused("dead-link") }]);
  expect(await first.admin("SELECT email, role FROM setwise.users JOIN setwise.members ON user_id = id")).toEqual([
    ["admin@example.com", "admin"],
  ]);
  expect(await setupLink(first.database)).toBeNull();
});

test("a sign-in ends when it is signed out, expires, or the password is changed elsewhere", async () => {
  const [first] = await createInstallation();
  const admin = await firstAdmin(first);
  const [one, two] = [await signIn(PASSWORD), await signIn(PASSWORD)];
  await signOut(one);
  expect(await callerOf(one, first)).toBeNull();
  expect((await callerOf(two, first))?.actor).toMatchObject({ name: "admin", role: "admin" });

  const password = "another long password";
  await expect(changePassword(admin, two, { current: "wrong", password })).rejects.toMatchObject({
    problem: { path: ["current"] },
  });
  const kept = browserWith(await changePassword(admin, two, { current: PASSWORD, password }));
  expect(await callerOf(admin.browser, first)).toBeNull();
  await signedIn(kept, first);
  await expect(signIn(PASSWORD)).rejects.toMatchObject(refused("wrong-sign-in"));

  await first.admin("UPDATE setwise.sessions SET expires_at = now() - interval '1 minute'");
  expect(await callerOf(kept, first)).toBeNull();
});

test("attempts are limited by account and by address, until the window has passed", async () => {
  const [first] = await createInstallation();
  await firstAdmin(first);
  await expect(signIn("wrong")).rejects.toMatchObject(refused("wrong-sign-in"));
  await first.admin("UPDATE setwise.sign_in_attempts SET count = 9");
  const together = await Promise.all(
    ["192.0.2.2", "192.0.2.3", "192.0.2.4"].map((from) =>
      signIn("wrong", undefined, from).catch((error) => error.problem.code),
    ),
  );
  expect(together.sort()).toEqual(["too-many-attempts", "too-many-attempts", "wrong-sign-in"]);
  await expect(signIn(PASSWORD)).rejects.toThrow("Try again in 15 minutes");

  await expect(signIn("wrong", "nobody@example.com")).rejects.toMatchObject(refused("wrong-sign-in"));
  await first.admin("UPDATE setwise.sign_in_attempts SET count = 100");
  await expect(signIn("wrong", "other@example.com")).rejects.toMatchObject(refused("too-many-attempts"));

  await first.admin("UPDATE setwise.sign_in_attempts SET resets_at = now()");
  await signedIn(await signIn(PASSWORD), first);
});

test("one-click accounts work only for the embedded demo, and only on loopback", async () => {
  const [first] = await createInstallation();
  await expect(signInToDemo(new Headers(), "admin")).rejects.toMatchObject(refused("no-demo"));

  vi.stubEnv("SETWISE_DEMO_URL", first.url);
  const browser = browserWith(await signInToDemo(new Headers(), "reviewer"));
  expect((await callerOf(browser, first))?.actor.role).toBe("reviewer");
  expect(await setupLink(first.database)).toBeNull();
  await expect(signInToDemo(new Headers({ "x-forwarded-for": "192.0.2.1" }), "admin")).rejects.toMatchObject(
    refused("no-demo"),
  );

  for (const [name, value] of Object.entries({ SETWISE_HOST: "0.0.0.0", SETWISE_URL: "https://setwise.example" })) {
    vi.stubEnv(name, value);
    await expect(signInToDemo(new Headers(), "admin")).rejects.toMatchObject(refused("no-demo"));
    expect(await callerOf(browser, first)).toBeNull();
    expect(await setupLink(first.database)).toMatch(/^\/welcome\//);
    vi.stubEnv(name, "");
  }
});
