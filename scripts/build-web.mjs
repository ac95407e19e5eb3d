// Builds the Next.js app, and leaves in dist/web a copy that needs nothing else and survives `npm pack`.
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { node, root } from "./set-up.mjs";

node(["node_modules/next/dist/bin/next", "build"]);

const web = join(root, "dist", "web");
const standalone = join(root, ".next", "standalone");
const links = join(standalone, ".next", "node_modules");
rmSync(web, { recursive: true, force: true });

// By name, so that nothing else that the tracer picked up, a .env file least of all, can reach the package.
for (const part of [".next", "node_modules"]) {
  cpSync(join(standalone, part), join(web, part), {
    recursive: true,
    dereference: true,
    filter: (path) => path !== links,
  });
}
cpSync(join(root, ".next", "static"), join(web, ".next", "static"), { recursive: true });
if (existsSync(join(root, "public"))) cpSync(join(root, "public"), join(web, "public"), { recursive: true });
writeFileSync(join(web, "package.json"), '{ "private": true, "type": "module" }\n');

// Turbopack reaches external packages through links such as pg-587764f78a6c7a9c, and npm packs no links.
const hashed = existsSync(links) ? readdirSync(links) : [];
for (const file of readdirSync(join(web, ".next", "server"), { recursive: true })) {
  const path = join(web, ".next", "server", file);
  if (/\.(map|nft\.json)$/.test(file)) rmSync(path);
  if (!file.endsWith(".js")) continue;
  const text = readFileSync(path, "utf8");
  const plain = hashed.reduce((code, name) => code.replaceAll(name, name.replace(/-[0-9a-f]{16}$/, "")), text);
  if (plain !== text) writeFileSync(path, plain);
}
