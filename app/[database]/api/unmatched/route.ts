import { checkList } from "@/server/browse/check-list";
import { readJson } from "@/server/web/read-json";
import { serveRoute } from "@/server/web/route";

export const POST = serveRoute("viewer", async (caller, request) =>
  checkList(caller, await readJson(request), request.signal),
);
