import { changedRows, changedRowsRequest } from "@/server/audit/history/changed-rows";
import { readJson, serveRoute } from "@/server/web/identify";

export const POST = serveRoute("viewer", async (caller, request) =>
  changedRows(caller, changedRowsRequest.parse(await readJson(request)), request.signal),
);
