import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import type { APIRequestContext, APIResponse } from "@playwright/test";
import { hashPassword } from "better-auth/crypto";
import { packageRoot } from "../server/db/package-root";
import { ROLES } from "../server/inputs/roles";
import { ACTIONS, type Needs, PAGES, ROUTES } from "./access-table";
import { expect, sql, test } from "./fixtures";

const SOURCES = readdirSync("app", { recursive: true, encoding: "utf8" })
  .filter((file) => /\.[jt]sx?$/.test(file))
  .map((file) => posix.parse(`/${file.replaceAll("\\", "/")}`))
  .map(({ dir, name, base }) => ({ dir, name, text: readFileSync(`app${dir}/${base}`, "utf8") }));

/** From the least let in to the most. A stranger is signed in, with no role in the database. */
const VISITORS = ["signed-out", "stranger", ...ROLES] as const;
const STRANGER = { email: "stranger@example.com", password: "correct horse battery" };

type Visitor = (typeof VISITORS)[number];
type Call = (request: APIRequestContext, headers: Record<string, string>) => Promise<APIResponse>;

const ARGUMENTS: Record<string, string> = {
  database: "staging",
  table: "public.guarded",
  id: "999999",
  token: "unknown",
};

function urlOf(path: string): string {
  return path.replace(/\[(\w+)\]/g, (_, name: string) => ARGUMENTS[name] ?? name);
}

interface ActionEntry {
  filename: string;
  exportedName: string;
  workers: Record<string, unknown>;
}

/** Every action that Next.js compiled, under the name that it has in the table. */
function compiledActions(): Map<string, { id: string; page: string }> {
  const folder = process.env.SETWISE_E2E_BUILT ? `${packageRoot()}/dist/web/.next` : ".next/dev";
  const manifest: { node: Record<string, ActionEntry> } = JSON.parse(
    readFileSync(`${folder}/server/server-reference-manifest.json`, "utf8"),
  );
  return new Map(
    Object.entries(manifest.node).map(([id, { filename, exportedName, workers }]) => [
      `${posix.dirname(filename).replace(/^app/, "")} ${exportedName}`,
      { id, page: urlOf(Object.keys(workers)[0]?.replace(/^app|\/page$/g, "") ?? "") },
    ]),
  );
}

function actionCall(name: string, argument: unknown = "staging"): Call {
  const action = compiledActions().get(name);
  if (!action) throw new Error(`No page uses the action ${name}.`);
  return (request, headers) =>
    request.post(action.page, {
      headers: { ...headers, "next-action": action.id, "content-type": "text/plain" },
      data: JSON.stringify([argument]),
      maxRedirects: 0,
    });
}

function expected(visitor: Visitor, needs: Needs): string {
  if (needs === "anyone" || VISITORS.indexOf(visitor) >= VISITORS.indexOf(needs)) return "let in";
  return visitor === "signed-out" ? "signed-out" : visitor === "stranger" ? "no-access" : "forbidden";
}

/** The calls lack their arguments, so most are refused further in. That is fine, if it is in words and not a crash. */
async function verdict(answer: APIResponse, kind: "page" | "route" | "action"): Promise<string> {
  const text = `${answer.headers().location} ${await answer.text()}`;
  if (answer.status() === 403 && /another site|this host name/.test(text)) return "foreign";
  if (kind === "page" && /^\/sign-in/.test(text)) return "signed-out";
  if (kind === "page" && /\/denied\?needs=/.test(text)) return "forbidden";
  if (kind === "page" && text.includes("You have no access")) return "no-access";
  const code = /"problem":\{"code":"(signed-out|no-access|forbidden|internal-error)"/.exec(text)?.[1];
  if (code) return code;
  return answer.status() === 500 || (kind === "action" && !text.includes('{"ok":')) ? "crashed" : "let in";
}

test("the table lists every page, route and action, and every page checks for itself", () => {
  const pages = SOURCES.filter(({ name }) => name === "page");
  expect(pages.map(({ dir }) => dir).sort()).toEqual(Object.keys(PAGES).sort());
  // Layouts are skipped when the browser moves between pages, so their checks do not count.
  expect(
    pages.filter(({ text }) => !/\b(pageCaller|tablePage|identify|servePublic)\(/.test(text)).map(({ dir }) => dir),
  ).toEqual([]);

  const routes = SOURCES.filter(({ name }) => name === "route").flatMap(({ dir, text }) =>
    [...new Set(text.match(/(?<=export [^=(;]*)\b(GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS)\b/g))].map(
      (method) => `${method} ${dir}`,
    ),
  );
  expect(routes.sort()).toEqual(Object.keys(ROUTES).sort());
  expect([...compiledActions().keys()].sort()).toEqual(Object.keys(ACTIONS).sort());
});

test("every page, route and action answers each role, a stranger, the signed-out and other sites as the table says", async ({
  request,
  pageAs,
}) => {
  test.slow();
  await sql("CREATE TABLE IF NOT EXISTS guarded (id int PRIMARY KEY); GRANT ALL ON guarded TO PUBLIC", "staging");
  await sql(`
    INSERT INTO setwise.users (id, name, email) VALUES ('stranger', 'Stranger', '${STRANGER.email}') ON CONFLICT DO NOTHING;
    INSERT INTO setwise.credentials (id, user_id, provider_id, account_id, password)
    VALUES ('stranger', 'stranger', 'credential', 'stranger', '${await hashPassword(STRANGER.password)}') ON CONFLICT DO NOTHING`);
  const signedIn = await actionCall("/sign-in signInAction", STRANGER)(request, {});
  const cookies = new Map<Visitor, string>([["stranger", signedIn.headers()["set-cookie"]?.split(";")[0] ?? ""]]);
  for (const role of ROLES) {
    const kept = await (await pageAs(role)).context().cookies();
    cookies.set(role, kept.map(({ name, value }) => `${name}=${value}`).join("; "));
  }

  const fetching =
    (method: string, path: string): Call =>
    (from, headers) =>
      from.fetch(urlOf(path), { method, headers, maxRedirects: 0 });
  const entries = [
    ...Object.entries(PAGES).map(
      ([name, needs]) => ({ kind: "page", name, needs, call: fetching("GET", name) }) as const,
    ),
    ...Object.entries(ROUTES).map(
      ([name, needs]) =>
        ({ kind: "route", name, needs, call: fetching(name.replace(/ .*/, ""), name.replace(/.* /, "")) }) as const,
    ),
    ...Object.entries(ACTIONS).map(
      ([name, needs]) => ({ kind: "action", name, needs, call: actionCall(name) }) as const,
    ),
  ];
  const surprises: string[] = [];
  for (const { kind, name, needs, call } of entries) {
    const tryAs = async (who: string, headers: Record<string, string>, wanted: string): Promise<void> => {
      const got = await verdict(await call(request, headers), kind);
      if (got !== wanted) surprises.push(`${name} as ${who}: ${got}, not ${wanted}`);
    };
    const calls = VISITORS.map((visitor) => {
      // Signing out would end the sign-ins that the other calls, and other specs, go on to use.
      const cookie = (!name.endsWith("signOutAction") && cookies.get(visitor)) || "none=";
      // The start page only picks a database to go to.
      return tryAs(visitor, { cookie }, name === "/" && visitor === "stranger" ? "let in" : expected(visitor, needs));
    });
    if (!/healthz|readyz|metrics/.test(name)) {
      const cookie = cookies.get("admin") ?? "";
      calls.push(tryAs("another site", { cookie, origin: "https://other.example" }, "foreign"));
      calls.push(tryAs("another host", { cookie, host: "other.example" }, "foreign"));
    }
    await Promise.all(calls);
  }
  await sql("DROP TABLE guarded", "staging");
  expect(surprises).toEqual([]);
});
