import { findDatabase, readDatabases } from "../db/configuration";
import { metrics } from "../jobs/metrics";
import { health, readiness } from "../jobs/probes";
import { work } from "../jobs/worker";
import type { GlobalOptions } from "./chosen-database";
import { openDemo } from "./demo";
import { interruptible } from "./interrupt";
import { listen } from "./listen";
import type { Answer } from "./output";

const ROUTES = new Map<string, (authorization: string | null) => Promise<Response> | Response>([
  ["/healthz", health],
  ["/readyz", readiness],
  ["/metrics", metrics],
]);

export async function workerVerb(flags: GlobalOptions & { port?: number; host: string }): Promise<Answer> {
  const demo = flags.demo ? await openDemo() : null;
  const chosen = findDatabase(flags.database);
  const server =
    flags.port === undefined
      ? null
      : await listen(flags.host, flags.port, async (request, response) => {
          const route = ROUTES.get(request.url?.split("?")[0] ?? "");
          const answer = (await route?.(request.headers.authorization ?? null)) ?? new Response(null, { status: 404 });
          response.writeHead(answer.status, Object.fromEntries(answer.headers)).end(await answer.text());
        });
  await interruptible((signal) => work(flags.database ? [chosen] : readDatabases(), signal));
  await server?.close();
  await demo?.stop();
  return { json: { status: "stopped" } };
}
