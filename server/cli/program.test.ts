import { chmodSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { version } from "../../package.json";
import { NO_REVIEW } from "../policy/judge";
import { setPolicy } from "../policy/set-policy";
import { afterFile } from "../testing/clean-up";
import { type Command, type Ended, startCommand } from "../testing/command";
import { createTestDatabase } from "../testing/database";
import { eventually } from "../testing/eventually";

const folder = mkdtempSync(join(tmpdir(), "setwise-plans-"));
afterFile(async () => rmSync(folder, { recursive: true }));

function file(name: string, content: string | Buffer): string {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

const RAISE = JSON.stringify({
  version: 1,
  parameters: [{ name: "name", type: "text" }],
  steps: [
    {
      action: "update",
      table: "items",
      where: { column: "id", op: "lte", value: "3" },
      set: [
        { column: "price", value: { formula: "price + 1" } },
        { column: "name", value: { parameter: "name" } },
      ],
    },
  ],
});
const raise = [file("raise.json", Buffer.from(`\uFEFF${RAISE}`, "utf16le")), "--param", "name=Thé=\u001b[2J"];
const WHY = ["--reason", "New list"];

async function shop() {
  const subject = await createTestDatabase(`CREATE TABLE items (id integer PRIMARY KEY, name text, price numeric(6, 2));
    INSERT INTO items SELECT n, 'Item ' || n, 10 FROM generate_series(1, 5) n`);
  const start = (...args: string[]): Command => startCommand(args, { DATABASE_URL: subject.url });
  const answering = (answer: string, ...args: string[]): Promise<Ended> => {
    const command = start(...args);
    command.process.stdin.end(answer);
    return command.ended;
  };
  const json = async (...args: string[]) => {
    const { status, stdout } = await answering("", ...args, "--json");
    return { exit: status, ...JSON.parse(stdout) };
  };
  const prices = async (): Promise<unknown> =>
    (await subject.admin("SELECT string_agg(price::int::text, ' ' ORDER BY id) FROM items"))[0]?.[0];
  return { ...subject, start, answering, json, prices };
}

test("a plan is previewed, run by its fingerprint, found, exported and partly undone", async () => {
  const { answering, json, prices } = await shop();
  const { stdout } = await answering("", "preview", ...raise);
  expect(stdout).toMatch(
    /UPDATE .*items[\s\S]*1 +10\.00 → 11\.00 +Item 1 → Thé=\\u001b\[2J[\s\S]*3 rows matched; 3 will change/,
  );
  expect(stdout).not.toContain("\u001b");
  const fingerprint = String(/Fingerprint: (\S+)/.exec(stdout)?.[1]);

  const go = ["run", ...raise, ...WHY, "--yes"];
  expect(await json(...go, "--at-most", "2")).toMatchObject({
    exit: 1,
    error: { message: expect.stringContaining("2") },
  });
  const once = [...go, "--fingerprint", fingerprint, "--idempotency-key", "march-prices"];
  expect(await json(...once)).toMatchObject({ exit: 0, run: "2", status: "done", changed: 3 });
  expect(await json(...once)).toMatchObject({ exit: 0, run: "2" });
  expect(await prices()).toBe("11 11 11 10 10");

  expect((await json("history", "--table", "items")).runs).toMatchObject([
    { run: "2", reason: "New list" },
    { run: "1", status: "failed" },
  ]);
  expect((await json("export", "2")).changes[0]).toMatchObject({ key: { id: "1" }, after: { price: "11.00" } });
  expect(await json("undo", "2", "--preview")).toMatchObject({ exit: 0, changed: 3 });
  expect(await json("undo", "2", ...WHY, "--yes", "--row", "2", "--column", "price")).toMatchObject({
    changed: 1,
    conflicts: 0,
  });
  expect(await prices()).toBe("11 10 11 10 10");
  expect(await json("verify")).toMatchObject({ exit: 0, intact: true });
});

test("without --yes it asks, and runs only what it showed", async () => {
  const { admin, start, answering, json, prices } = await shop();
  expect(await json("run", ...raise, ...WHY)).toMatchObject({ exit: 1, error: { code: "not-confirmed" } });

  const asking = start("run", ...raise, ...WHY);
  await asking.printed(/Change 3 rows in \w+\? \[y\/N\]/);
  await admin("UPDATE items SET price = 20 WHERE id = 1");
  asking.process.stdin.end("y\n");
  expect((await asking.ended).status).toBe(1);
  expect(await prices()).toBe("20 10 10 10 10");

  const remove = ["run", file("remove.sql", "DELETE FROM items WHERE id > 3"), ...WHY];
  expect(await answering("y\n", ...remove)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("That is not 2"),
  });
  expect(await answering("2\n", ...remove)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("2 rows changed"),
  });
  expect(await prices()).toBe("20 10 10");
});

test("a plan that needs review says so, and does not run", async () => {
  const { caller, answering, json, prices } = await shop();
  await setPolicy(caller, { table: { schema: "public", name: "items" }, terms: { ...NO_REVIEW, always: true } });
  expect((await answering("", "preview", ...raise)).stdout).toContain("needs review");
  expect(await json("run", ...raise, ...WHY, "--yes")).toMatchObject({ exit: 1, error: { code: "review-required" } });
  expect(await prices()).toBe("10 10 10 10 10");
});

test("Ctrl-C pauses a batched run, which resume then finishes", async () => {
  const subject = await shop();
  const running = subject.start("run", ...raise, ...WHY, "--yes", "--batch-size", "2", "--rest", "1h", "--json");
  await eventually(subject, "SELECT sum(price) = 52 FROM items");
  const stopped = await running.stop("SIGINT");
  expect([stopped.status, JSON.parse(stopped.stdout)]).toMatchObject([1, { run: "1", status: "paused", changed: 2 }]);
  expect(await subject.json("resume", "1")).toMatchObject({ exit: 0, changed: 3 });
  expect(await subject.prices()).toBe("11 11 11 10 10");
});

test("a password file is read, with nothing said about it", async () => {
  const url = new URL((await createTestDatabase()).url);
  const PGPASSFILE = file("pgpass", `*:*:*:${url.username}:${url.password}\n`);
  chmodSync(PGPASSFILE, 0o600);
  url.password = "";
  const ended = await startCommand(["history"], { DATABASE_URL: url.href, PGPASSFILE }).ended;
  expect(ended).toMatchObject({ status: 0, stderr: "" });
});

test.each([
  [["histroy"], 2, "unknown command 'histroy'"],
  [["run", "plan.json"], 2, "--reason"],
  [["undo", "1"], 2, "--reason"],
  [["run", "plan.json", ...WHY, "--fingerprint", ""], 2, "must not be empty"],
  [["run", "plan.json", ...WHY, "--expect", "1e3"], 2, "whole number"],
  [["export", "1", "--format", "csv"], 2, "--json cannot go with"],
  [["preview", join(folder, "absent.json")], 1, "no such file"],
  [["preview", file("latin.json", Buffer.from(RAISE.replace("items", "Thé"), "latin1"))], 1, "Save it as UTF-8"],
  [["history"], 1, "Set DATABASE_URL"],
])("%j exits with %i", async (args, status, words) => {
  const ended = await startCommand([...args, "--json"], {}).ended;
  expect([ended.status, JSON.parse(ended.stdout).error.message]).toEqual([status, expect.stringContaining(words)]);
});

test("--version and --help need no database", async () => {
  expect(await startCommand(["--version"], {}).ended).toMatchObject({ status: 0, stdout: `${version}\n` });
  expect(await startCommand(["--help"], {}).ended).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("undo"),
  });
});
