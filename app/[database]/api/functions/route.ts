import { serveRoute } from "@/server/auth/door";
import { callableFunctions } from "@/server/formulas/own-functions";

export const GET = serveRoute("viewer", (caller) => callableFunctions(caller));
