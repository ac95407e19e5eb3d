import { columnSummaries, summariesRequest } from "@/server/audit/history/column-summaries";
import { readJson } from "@/server/web/read-json";
import { serveRoute } from "@/server/web/route";

export const POST = serveRoute("viewer", async (caller, request) =>
  columnSummaries(caller, summariesRequest.parse(await readJson(request)), request.signal),
);
