import { listTables } from "@/server/browse/describe-table";
import { serveRoute } from "@/server/web/route";

export const GET = serveRoute("viewer", (caller) => listTables(caller));
