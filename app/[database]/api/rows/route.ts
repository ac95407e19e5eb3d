import { readJson, serveRoute } from "@/server/auth/door";
import { readRows } from "@/server/browse/rows";

export const POST = serveRoute("viewer", async (caller, request) =>
  readRows(caller, await readJson(request), request.signal),
);
