import { existsSync, readFileSync } from "node:fs";
import type { IncomingMessage, ServerResponse } from "node:http";
import { createRequire } from "node:module";
import { join } from "node:path";
import { packageRoot } from "../../db/package-root";
import { Refusal } from "../../kernel/refusal";
import type { Listening } from "./listen";

export type WebHandler = (request: IncomingMessage, response: ServerResponse) => Promise<void>;

type CreateApp = (options: { dir: string; hostname: string; port: number }) => {
  prepare(): Promise<void>;
  getRequestHandler(): WebHandler;
};

/** Loads the built Next.js app into this process, so that one signal, or one kill, reaches all of Setwise. */
export async function loadWeb(hostname: string, { port, origin }: Listening): Promise<WebHandler> {
  const dir = join(packageRoot(), "dist", "web");
  const manifest = join(dir, ".next", "required-server-files.json");
  if (!existsSync(manifest)) throw new Refusal("not-built", 'The console is not built. Run "npm run build".');
  const { config } = JSON.parse(readFileSync(manifest, "utf8")) as { config: unknown };
  // This is how the server.js of a standalone build passes the configuration on.
  Object.assign(process.env, { NODE_ENV: "production", __NEXT_PRIVATE_STANDALONE_CONFIG: JSON.stringify(config) });
  // Next.js fetches the page that an action redirects to from itself. Untold, it would take a proxy's https for its own.
  process.env.__NEXT_PRIVATE_ORIGIN = origin;
  const app = (createRequire(join(dir, "package.json"))("next") as CreateApp)({ dir, hostname, port });
  // Next.js reports on its start to standard output, which with --json has to hold our one object alone.
  const { log } = console;
  console.log = () => {};
  await app.prepare().finally(() => Object.assign(console, { log }));
  return app.getRequestHandler();
}
