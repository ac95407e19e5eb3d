import { lookAtFile } from "@/server/uploads/inspect";
import { readJson, serveRoute } from "@/server/web/identify";

export const POST = serveRoute("operator", async (caller, request) => lookAtFile(caller, await readJson(request)));
