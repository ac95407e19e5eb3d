import { rowTimeline, timelineRequest } from "@/server/audit/history/timeline";
import { readJson, serveRoute } from "@/server/web/identify";

export const POST = serveRoute("viewer", async (caller, request) =>
  rowTimeline(caller, timelineRequest.parse(await readJson(request)), request.signal),
);
