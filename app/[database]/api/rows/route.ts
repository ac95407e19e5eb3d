import { readRows } from "@/server/browse/rows";
import { readJson, serveRoute } from "@/server/web/identify";

export const POST = serveRoute("viewer", async (caller, request) =>
  readRows(caller, await readJson(request), request.signal),
);
