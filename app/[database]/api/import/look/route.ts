import { readJson, serveRoute } from "@/server/auth/door";
import { lookAtFile } from "@/server/files/inspect";

export const POST = serveRoute("operator", async (caller, request) => lookAtFile(caller, await readJson(request)));
