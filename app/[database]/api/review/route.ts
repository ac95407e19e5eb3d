import { inspectRequest } from "@/server/review/inspect";
import { serveRoute } from "@/server/web/route";

// A POST, since a preview of several steps is a rehearsal, which a link from another site must not set off.
export const POST = serveRoute("operator", (caller, request) => {
  const query = new URL(request.url).searchParams;
  const [id, revision, offset] = ["id", "revision", "offset"].map((name) => Number(query.get(name)));
  return inspectRequest(caller, { id, revision, offset }, request.signal);
});
