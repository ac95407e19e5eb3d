// Bundles the `setwise` command into dist/. Each verb is a chunk of its own, loaded when it is called.
import { chmodSync, cpSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));
const out = process.argv[2] ?? `${root}dist`;

// The CommonJS packages in the bundle expect these two.
const COMMONJS = `import { createRequire as requireFrom } from "node:module";
import { fileURLToPath as pathFrom } from "node:url";
const require = requireFrom(import.meta.url), __dirname = pathFrom(new URL(".", import.meta.url));`;

rmSync(`${out}/cli`, { recursive: true, force: true });
await build({
  absWorkingDir: root,
  entryPoints: { setwise: "server/cli/main.ts" },
  outdir: out,
  chunkNames: "cli/[name]-[hash]",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  minifySyntax: true,
  minifyWhitespace: true,
  external: ["pg-native"],
  banner: { js: COMMONJS },
  logLevel: "warning",
}).catch(() => process.exit(1));
cpSync(`${root}node_modules/libpg-query/wasm/libpg-query.wasm`, `${out}/cli/libpg-query.wasm`);
chmodSync(`${out}/setwise.js`, 0o755);
