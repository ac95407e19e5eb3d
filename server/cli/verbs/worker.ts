import { findDatabase, readDatabases } from "../../db/configuration";
import { metrics } from "../../jobs/metrics";
import { health, readiness } from "../../jobs/probes";
import { runWorker } from "../../jobs/worker";
import type { GlobalOptions } from "../connect/chosen-database";
import { openDemo } from "../connect/open-demo";
import { interruptible } from "../terminal/interrupt";
import type { VerbOutput } from "../terminal/output";
import { type Listening, listen } from "./listen";

const ROUTES = new Map<string, (authorization: string | null) => Promise<Response> | Response>([
  ["/healthz", health],
  ["/readyz", readiness],
  ["/metrics", metrics],
]);

function serveProbes(host: string, port: number): Promise<Listening> {
  return listen(host, port, async (request, response) => {
    const route = ROUTES.get(request.url?.split("?")[0] ?? "");
    const answer = (await route?.(request.headers.authorization ?? null)) ?? new Response(null, { status: 404 });
    response.writeHead(answer.status, Object.fromEntries(answer.headers)).end(await answer.text());
  });
}

export function workerVerb(flags: GlobalOptions & { port?: number; host: string }): Promise<VerbOutput> {
  return interruptible(async (signal) => {
    const demo = flags.demo ? await openDemo() : null;
    try {
      const chosen = findDatabase(flags.database);
      const server = flags.port === undefined ? null : await serveProbes(flags.host, flags.port);
      await runWorker(flags.database ? [chosen] : readDatabases(), signal);
      await server?.close();
      return { json: { status: "stopped" } };
    } finally {
      await demo?.stop();
    }
  });
}
