import { readJson, serveRoute } from "@/server/auth/door";
import { readChoices } from "@/server/browse/choices";

export const POST = serveRoute("viewer", async (caller, request) =>
  readChoices(caller, await readJson(request), request.signal),
);
