import { inboxCount } from "@/server/review/inbox";
import { serveRoute } from "@/server/web/route";

export const GET = serveRoute("viewer", async (caller) => ({ inbox: await inboxCount(caller) }));
