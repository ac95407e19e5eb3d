import { sampleFile } from "@/server/uploads/inspect";
import { readJson } from "@/server/web/read-json";
import { serveRoute } from "@/server/web/route";

export const POST = serveRoute("operator", async (caller, request) => sampleFile(caller, await readJson(request)));
