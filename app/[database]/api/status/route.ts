import { inboxCount } from "@/server/review/inbox";
import { serveRoute } from "@/server/web/identify";

export const GET = serveRoute("viewer", async (caller) => ({ inbox: await inboxCount(caller) }));
