import { configuredSecret } from "../../auth/better-auth";
import { publicUrl } from "../../auth/origin";
import { configuredProvider } from "../../auth/single-sign-on";
import { readDatabases } from "../../db/configuration";
import { connectionOptions } from "../../db/connection-options";
import { runWorker } from "../../jobs/worker";
import { log } from "../../kernel/log";
import { Refusal } from "../../kernel/refusal";
import type { GlobalOptions } from "../connect/chosen-database";
import { openDemo } from "../connect/open-demo";
import { interrupted, interruptible } from "../terminal/interrupt";
import { printNote, printOutput, type VerbOutput } from "../terminal/output";
import { awaitSetupLink } from "./accounts";
import { type Listening, listen } from "./listen";
import { loadWeb, type WebHandler } from "./load-web";

interface ServeFlags extends GlobalOptions {
  port: number;
  host: string;
  worker: boolean;
}

/** A mistake in the settings cannot mend itself, so it stops the start. A database that is down does not. */
function checkSettings(flags: ServeFlags): void {
  if (flags.database)
    throw new Refusal("invalid-request", "The console serves every configured database, so it takes no --database.");
  for (const { url } of readDatabases()) connectionOptions(url);
  publicUrl();
  configuredProvider();
  configuredSecret();
}

async function announce(server: Listening, flags: ServeFlags, signal: AbortSignal): Promise<void> {
  const url = publicUrl()?.origin ?? server.origin;
  const demo = readDatabases()[0]?.demo;
  const hint = demo ? "\nIt shows the demo shop. To use your own database, set DATABASE_URL." : "";
  if (!flags.json) printOutput({ text: `Setwise is ready at ${url}${hint}` }, false);
  const setupLink = await awaitSetupLink(url, signal);
  const text = setupLink ? `\nOpen this one-time link to create the admin:\n\n  ${setupLink}\n` : undefined;
  printOutput({ json: { url, demo, setupLink }, text }, flags.json === true);
}

async function serve(flags: ServeFlags, signal: AbortSignal): Promise<void> {
  checkSettings(flags);
  // The port comes first, so that a taken one is reported before anything has been started.
  let web: WebHandler | undefined;
  const server = await listen(flags.host, flags.port, (request, response) => {
    if (!web) return response.writeHead(503, { "retry-after": "2", refresh: "2" }).end("Setwise is starting.\n");
    web(request, response).catch((error: unknown) => {
      log.error("request-failed", {}, error);
      response.destroy();
    });
  });
  Object.assign(process.env, { SETWISE_HOST: flags.host, PORT: String(server.port) });

  const onDemo = flags.demo || readDatabases().length === 0;
  if (onDemo) printNote("Starting the demo's PostgreSQL…");
  const demo = onDemo ? await openDemo() : null;
  try {
    web = await loadWeb(flags.host, server);
    const worker = flags.worker ? runWorker(readDatabases(), signal) : null;
    void announce(server, flags, signal);
    await interrupted(signal);
    await Promise.all([server.close(), worker]);
  } finally {
    await demo?.stop();
  }
}

export async function serveVerb(flags: ServeFlags): Promise<VerbOutput> {
  await interruptible((signal) => serve(flags, signal));
  return { text: "Setwise has stopped." };
}
