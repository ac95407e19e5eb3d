import { columnSummaries, summariesRequest } from "@/server/audit/history/column-summaries";
import { readJson, serveRoute } from "@/server/web/identify";

export const POST = serveRoute("viewer", async (caller, request) =>
  columnSummaries(caller, summariesRequest.parse(await readJson(request)), request.signal),
);
