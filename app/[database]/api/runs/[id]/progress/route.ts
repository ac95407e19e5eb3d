import { liveRun } from "@/server/audit/live-run";
import { parseRunId } from "@/server/audit/shown-run";
import { serveRoute } from "@/server/auth/door";

export const GET = serveRoute("viewer", (caller, _request, params) => liveRun(caller, parseRunId(params.id)));
