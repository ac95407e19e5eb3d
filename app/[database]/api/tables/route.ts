import { listTables } from "@/server/browse/describe-table";
import { serveRoute } from "@/server/web/identify";

export const GET = serveRoute("viewer", (caller) => listTables(caller));
