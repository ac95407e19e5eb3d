import { readJson, serveRoute } from "@/server/auth/door";
import { describeTarget } from "@/server/browse/describe-target";

export const POST = serveRoute("viewer", async (caller, request) => describeTarget(caller, await readJson(request)));
