import { liveRun } from "@/server/audit/history/live-run";
import { parseRunId } from "@/server/audit/shown-run";
import { serveRoute } from "@/server/web/route";

export const GET = serveRoute("viewer", (caller, _request, params) => liveRun(caller, parseRunId(params.id)));
