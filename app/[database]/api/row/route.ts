import { readWholeRow } from "@/server/browse/rows";
import { readJson } from "@/server/web/read-json";
import { serveRoute } from "@/server/web/route";

export const POST = serveRoute("viewer", async (caller, request) =>
  readWholeRow(caller, await readJson(request), request.signal),
);
