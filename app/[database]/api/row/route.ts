import { readJson, serveRoute } from "@/server/auth/door";
import { readWholeRow } from "@/server/browse/rows";

export const POST = serveRoute("viewer", async (caller, request) =>
  readWholeRow(caller, await readJson(request), request.signal),
);
