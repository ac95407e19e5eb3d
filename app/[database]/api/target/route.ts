import { describeTarget } from "@/server/browse/describe-target";
import { readJson } from "@/server/web/read-json";
import { serveRoute } from "@/server/web/route";

export const POST = serveRoute("viewer", async (caller, request) => describeTarget(caller, await readJson(request)));
