import { columnSummaries, summariesRequest } from "@/server/audit/column-summaries";
import { readJson, serveRoute } from "@/server/auth/door";

export const POST = serveRoute("viewer", async (caller, request) =>
  columnSummaries(caller, summariesRequest.parse(await readJson(request)), request.signal),
);
