export const dynamic = "force-dynamic";

/** The process is alive. It asks no database, so that an outage there does not get it restarted. */
export function GET(): Response {
  return Response.json({ status: "ok" }, { headers: { "cache-control": "no-store" } });
}
