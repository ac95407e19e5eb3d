import { checkList } from "@/server/browse/check-list";
import { readJson, serveRoute } from "@/server/web/identify";

export const POST = serveRoute("viewer", async (caller, request) =>
  checkList(caller, await readJson(request), request.signal),
);
