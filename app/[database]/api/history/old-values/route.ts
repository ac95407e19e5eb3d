import { countOldValues } from "@/server/audit/retention/retention";
import { serveRoute } from "@/server/web/route";

export const GET = serveRoute("admin", (caller, request) =>
  countOldValues(caller, Number(request.nextUrl.searchParams.get("days"))),
);
