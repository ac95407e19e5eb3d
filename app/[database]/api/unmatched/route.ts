import { readJson, serveRoute } from "@/server/auth/door";
import { checkList } from "@/server/browse/check-list";

export const POST = serveRoute("viewer", async (caller, request) =>
  checkList(caller, await readJson(request), request.signal),
);
