import { lookAtFile } from "@/server/uploads/inspect";
import { readJson } from "@/server/web/read-json";
import { serveRoute } from "@/server/web/route";

export const POST = serveRoute("operator", async (caller, request) => lookAtFile(caller, await readJson(request)));
