import { execFile } from "node:child_process";
import { chmodSync, cpSync, existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { encodePlan } from "../server/plan/link/write-link";
import { parsePlanText } from "../server/plan/parse/parse";
import { startCommand } from "../server/testing/command";
import { continueAs, expect, test } from "./fixtures";

async function run(cwd: string, program: string, ...args: string[]): Promise<string> {
  // `npm test` leaves settings in the environment that would tie an inner npm to this checkout.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^npm_(config_(local_|global_)?prefix|package_|lifecycle_)/.test(name),
    ),
  );
  return (await promisify(execFile)(program, args, { cwd, env: env as NodeJS.ProcessEnv, maxBuffer: 2 ** 26 })).stdout;
}

/** Each gives what to hand to `npm install`. */
const SOURCES = {
  async "a tarball"(folder: string): Promise<string> {
    const printed = await run(".", "npm", "pack", "--pack-destination", folder);
    return join(folder, printed.trim().split("\n").at(-1) ?? "");
  },
  async "a git URL"(folder: string): Promise<string> {
    const repository = join(folder, "repository");
    const files = (await run(".", "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard")).split("\0");
    for (const file of files.filter(existsSync)) cpSync(file, join(repository, file));
    await run(repository, "git", "init");
    await run(repository, "git", "add", ".");
    await run(
      repository,
      "git",
      "-c",
      "user.name=Test",
      "-c",
      "user.email=test@example.com",
      "commit",
      "--no-gpg-sign",
      "-m",
      "Copy",
    );
    return `git+${pathToFileURL(repository)}`;
  },
};

for (const [name, source] of Object.entries(SOURCES)) {
  test(`installed from ${name}, the command serves the demo and runs changes`, async ({ page }) => {
    test.setTimeout(420_000);
    const folder = mkdtempSync(join(tmpdir(), "setwise-installed-"));
    const env = { SETWISE_DATA_DIR: folder };
    chmodSync(folder, 0o755);
    await run(
      folder,
      "npm",
      "install",
      "--global",
      "--prefix",
      folder,
      "--install-links",
      "--prefer-offline",
      await source(folder),
    );
    const installed = [join(folder, "bin", "setwise")];
    const command = async (...args: string[]) =>
      JSON.parse((await startCommand([...args, "--demo", "--json"], env, installed).ended).stdout);

    const server = startCommand(["--port", "0"], env, installed);
    try {
      const [, origin] = await server.printed(/is ready at (\S+)\n/);
      expect(await command("run", "examples/stale-carts.sql", "--reason", "Stale", "--yes")).toMatchObject({
        status: "done",
        changed: 1750,
      });

      // The formula takes the built app through its two external packages, the driver and the parser.
      const plan = encodePlan(parsePlanText(readFileSync("examples/lower-case-emails.json", "utf8")));
      await page.goto(`${origin}/shop/tables/public.customers/change?plan=${plan}`);
      await continueAs(page, "operator");
      await page.getByLabel("Reason").fill("Tidy");
      await page.getByRole("button", { name: /^Update [\d,]+ rows/ }).click();
      await page.waitForURL(/\/runs\/2/);
      await expect.poll(async () => (await command("preview", "examples/lower-case-emails.json")).matched).toBe(0);
    } finally {
      await server.stop();
      rmSync(folder, { recursive: true });
    }
  });
}
