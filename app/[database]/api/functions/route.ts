import { callableFunctions } from "@/server/formulas/own-functions";
import { serveRoute } from "@/server/web/route";

export const GET = serveRoute("viewer", (caller) => callableFunctions(caller));
