import { rowTimeline, timelineRequest } from "@/server/audit/history/timeline";
import { readJson } from "@/server/web/read-json";
import { serveRoute } from "@/server/web/route";

export const POST = serveRoute("viewer", async (caller, request) =>
  rowTimeline(caller, timelineRequest.parse(await readJson(request)), request.signal),
);
