import { serveRoute } from "@/server/auth/door";
import { inboxCount } from "@/server/review/inbox";

export const GET = serveRoute("viewer", async (caller) => ({ inbox: await inboxCount(caller) }));
