import { describeTable } from "@/server/browse/describe-table";
import { serveRoute } from "@/server/web/route";

export const GET = serveRoute("viewer", (caller, request) => {
  const query = new URL(request.url).searchParams;
  return describeTable(caller, { schema: query.get("schema") ?? "public", name: query.get("name") ?? "" });
});
