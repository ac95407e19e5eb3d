import { describeTarget } from "@/server/browse/describe-target";
import { readJson, serveRoute } from "@/server/web/identify";

export const POST = serveRoute("viewer", async (caller, request) => describeTarget(caller, await readJson(request)));
