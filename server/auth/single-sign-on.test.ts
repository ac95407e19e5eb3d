import { afterAll, expect, test, vi } from "vitest";
import { invite } from "../people/change-access";
import { issueReset, setDisabled } from "../people/change-account";
import {
  browserWith,
  callerOf,
  createInstallation,
  firstAdmin,
  join,
  openLink,
  PASSWORD,
  signedIn,
} from "../testing/installation";
import { startOidcProvider } from "../testing/oidc-provider";
import { signedInPerson } from "./session";
import { signInWithPassword } from "./sign-in";
import { configuredProvider, finishSingleSignOn, startSingleSignOn } from "./single-sign-on";

const provider = await startOidcProvider();
afterAll(provider.stop);

const [first] = await createInstallation();
const settings = {
  ...provider.env,
  SETWISE_URL: "http://localhost:3000",
  SETWISE_OIDC_DOMAINS: "example.com, Example.org",
};
for (const [name, value] of Object.entries(settings)) vi.stubEnv(name, value);
const admin = await firstAdmin(first);

async function signOn(claims: Record<string, unknown>, sameBrowser = true): Promise<{ to: string; browser: Headers }> {
  provider.claims = { sub: claims.email, ...claims };
  const { url, cookies } = await startSingleSignOn(new Headers(), "/shop/history?q=a%20b&table=public.t~2E");
  const back = (await fetch(url, { redirect: "manual" })).headers.get("location") ?? "";
  const answer = await finishSingleSignOn(new Request(back, { headers: sameBrowser ? browserWith(cookies) : {} }));
  return { to: answer.headers.get("location") ?? "", browser: browserWith(answer.headers) };
}

test("someone of an allowed domain gets an account with no role, until an invitation or an admin gives one", async () => {
  const link = await invite(admin, {
    email: "new@example.org",
    access: { role: "reviewer", formulas: true, recipes: null },
  });
  const { to, browser } = await signOn({ email: "New@example.org", name: "Newcomer" });
  expect(to).toBe("/shop/history?q=a%20b&table=public.t~2E");
  expect(await signedInPerson(browser)).toMatchObject({ name: "Newcomer", email: "new@example.org" });
  expect(await callerOf(browser, first)).toBeNull();
  await openLink(link, {}, browser);
  const { id, actor } = await signedIn(browser, first);
  expect(actor.role).toBe("reviewer");
  expect(await first.admin(`SELECT access_token, id_token FROM setwise.credentials WHERE user_id = '${id}'`)).toEqual([
    [null, null],
  ]);

  await expect(issueReset(admin, id)).rejects.toThrow("signs in without a password");
  await setDisabled(admin, { userId: id, disabled: true });
  expect((await signOn({ email: "New@example.org" })).to).toContain("error=account_disabled");
});

test.each([
  ["another domain", { email: "a@example.net" }, "domain_not_allowed"],
  ["a domain that only ends alike", { email: "a@notexample.com" }, "domain_not_allowed"],
  ["an unverified address", { email: "a@example.com", email_verified: false }, "email_not_verified"],
  ["a token for another client", { email: "a@example.com", aud: "other" }, "error="],
  ["a token for another sign-in", { email: "a@example.com", nonce: "other" }, "error="],
  ["an expired token", { email: "a@example.com", exp: 1 }, "error="],
])("%s is refused, and leaves no account", async (_, claims, error) => {
  const { to, browser } = await signOn(claims);
  expect(to).toMatch(/^\/sign-in\?/);
  expect(to).toContain(error);
  expect(await signedInPerson(browser)).toBeNull();
  expect(await first.admin("SELECT email FROM setwise.users WHERE email LIKE 'a@%'")).toEqual([]);
});

test("only the browser that set out can come back", async () => {
  const { to, browser } = await signOn({ email: "b@example.com" }, false);
  expect(to).toContain("error=state");
  expect(await signedInPerson(browser)).toBeNull();
});

test("an account with a password keeps its role and loses the password", async () => {
  const before = await join(admin, "veteran", "operator");
  const { browser } = await signOn({ email: "veteran@example.com" });
  expect((await signedIn(browser, first)).actor).toMatchObject({ id: before.id, role: "operator" });
  expect(await callerOf(before.browser, first)).toBeNull();
  await expect(signInWithPassword(new Headers(), { email: "veteran@example.com", password: PASSWORD })).rejects.toThrow(
    "is wrong",
  );
});

test("a provider that is down, or half configured, is named as the cause", async () => {
  await provider.stop();
  await expect(startSingleSignOn(new Headers(), "/")).rejects.toThrow("provider does not answer");
  await signedIn(admin.browser, first);
  vi.stubEnv("SETWISE_OIDC_DOMAINS", "");
  expect(configuredProvider).toThrow("SETWISE_OIDC_DOMAINS must be too");
});
