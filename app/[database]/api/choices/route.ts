import { readChoices } from "@/server/browse/choices";
import { readJson } from "@/server/web/read-json";
import { serveRoute } from "@/server/web/route";

export const POST = serveRoute("viewer", async (caller, request) =>
  readChoices(caller, await readJson(request), request.signal),
);
