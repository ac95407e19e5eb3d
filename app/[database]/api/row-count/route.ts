import { readJson, serveRoute } from "@/server/auth/door";
import { countRows } from "@/server/browse/rows";

export const POST = serveRoute("viewer", async (caller, request) =>
  countRows(caller, await readJson(request), request.signal),
);
