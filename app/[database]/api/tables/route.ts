import { serveRoute } from "@/server/auth/door";
import { listTables } from "@/server/browse/describe-table";

export const GET = serveRoute("viewer", (caller) => listTables(caller));
