// What `npm start`, `npm test` and packing need first. It imports no package, since none may be installed yet.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

const SOURCES = [
  "app",
  "components",
  "server",
  "scripts",
  "public",
  "proxy.ts",
  "instrumentation.ts",
  "next.config.ts",
  "postcss.config.mjs",
  "package.json",
  "package-lock.json",
];

function readJson(...path) {
  return existsSync(join(root, ...path)) ? JSON.parse(readFileSync(join(root, ...path), "utf8")) : {};
}

/** Runs a Node script, and ends this process if it fails. Its output goes to standard error unless `stdout` says otherwise. */
export function node(args, stdout = 2) {
  const env = { ...process.env, NEXT_TELEMETRY_DISABLED: "1" };
  const { status } = spawnSync(process.execPath, args, { cwd: root, env, stdio: ["inherit", stdout, "inherit"] });
  if (status !== 0) process.exit(status ?? 1);
}

function install() {
  const isInstalled = ([name, version]) =>
    version.split("@").at(-1) === readJson("node_modules", name, "package.json").version;
  // npm writes this file last, so an install that was cut off is made again.
  const finished = existsSync(join(root, "node_modules", ".package-lock.json"));
  if (finished && Object.entries(readJson("package.json").devDependencies).every(isInstalled)) return;
  console.error("Installing packages…");
  // An outer `npm install --global` or `npm pack --dry-run` passes its settings down, and they must not apply here.
  const flags =
    "--no-save --ignore-scripts --include=dev --include=optional --no-audit --no-fund --loglevel=error --global=false --location=project --dry-run=false --prefix=.";
  const { status } = spawnSync(`npm install ${flags}`, { cwd: root, shell: true, stdio: ["inherit", 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

function digestSources() {
  const hash = createHash("sha256");
  const add = (path) => {
    const stats = statSync(join(root, path), { throwIfNoEntry: false });
    if (stats?.isDirectory()) for (const name of readdirSync(join(root, path)).sort()) add(join(path, name));
    else if (stats && !/\.test\.tsx?$/.test(path)) hash.update(path).update(readFileSync(join(root, path)));
  };
  SOURCES.forEach(add);
  return hash.digest("hex");
}

function build() {
  const stamp = join(root, "dist", "sources.sha256");
  const digest = digestSources();
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === digest) return;
  console.error("Building the console. This takes a minute or two, and is kept for next time…");
  rmSync(stamp, { force: true });
  node(["scripts/build-web.mjs"]);
  node(["scripts/build-cli.mjs"]);
  writeFileSync(stamp, digest);
}

/** Installs and builds, each only where something has changed. */
export function setUp() {
  const [major, minor] = process.versions.node.split(".").map(Number);
  if (major < 20 || (major === 20 && minor < 9)) {
    console.error(`Setwise needs Node 20.9 or later, and this is ${process.versions.node}.`);
    process.exit(1);
  }
  install();
  build();
}
