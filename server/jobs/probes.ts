import { accountsDatabase } from "../db/registry";

const HEADERS = { "cache-control": "no-store" };
const PATIENCE_MS = 4000;

/** A database that hangs must not make a probe hang. */
export function withinTimeLimit<T>(answer: Promise<T>): Promise<T | null> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, PATIENCE_MS, null);
    answer.then(resolve, () => resolve(null)).finally(() => clearTimeout(timer));
  });
}

/** The process is alive. It asks no database, so that an outage there does not get it restarted. */
export function health(): Response {
  return Response.json({ status: "ok" }, { headers: HEADERS });
}

/** The database of the accounts answers. Any other may be down without taking the console with it. */
export async function readiness(): Promise<Response> {
  const answer = await withinTimeLimit(accountsDatabase().then((database) => database.pool.query("SELECT")));
  return Response.json({ status: answer ? "ok" : "unavailable" }, { status: answer ? 200 : 503, headers: HEADERS });
}
