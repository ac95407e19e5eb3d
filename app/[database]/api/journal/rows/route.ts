import { changedRows, changedRowsRequest } from "@/server/audit/history/changed-rows";
import { readJson } from "@/server/web/read-json";
import { serveRoute } from "@/server/web/route";

export const POST = serveRoute("viewer", async (caller, request) =>
  changedRows(caller, changedRowsRequest.parse(await readJson(request)), request.signal),
);
