import { readWholeRow } from "@/server/browse/rows";
import { readJson, serveRoute } from "@/server/web/identify";

export const POST = serveRoute("viewer", async (caller, request) =>
  readWholeRow(caller, await readJson(request), request.signal),
);
