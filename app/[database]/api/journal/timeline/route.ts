import { rowTimeline, timelineRequest } from "@/server/audit/timeline";
import { readJson, serveRoute } from "@/server/auth/door";

export const POST = serveRoute("viewer", async (caller, request) =>
  rowTimeline(caller, timelineRequest.parse(await readJson(request)), request.signal),
);
