import { readChoices } from "@/server/browse/choices";
import { readJson, serveRoute } from "@/server/web/identify";

export const POST = serveRoute("viewer", async (caller, request) =>
  readChoices(caller, await readJson(request), request.signal),
);
