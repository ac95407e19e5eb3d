import { changedRows, changedRowsRequest } from "@/server/audit/changed-rows";
import { readJson, serveRoute } from "@/server/auth/door";

export const POST = serveRoute("viewer", async (caller, request) =>
  changedRows(caller, changedRowsRequest.parse(await readJson(request)), request.signal),
);
