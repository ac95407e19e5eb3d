import { countOldValues } from "@/server/audit/retention";
import { serveRoute } from "@/server/auth/door";

export const GET = serveRoute("admin", (caller, request) =>
  countOldValues(caller, Number(request.nextUrl.searchParams.get("days"))),
);
