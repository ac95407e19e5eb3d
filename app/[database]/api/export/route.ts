import { z } from "zod";
import { parseTableSegment } from "@/components/client/paths";
import { exportRows } from "@/server/browse/export-rows";
import { download } from "@/server/files/write/download";
import { decodeFilter } from "@/server/plan/link/read-link";
import { pageTimeZone } from "@/server/web/page";
import { serveRoute } from "@/server/web/route";

const query = z.object({ table: z.string(), format: z.enum(["csv", "xlsx"]), filter: z.string().optional() });

export const GET = serveRoute("viewer", async (caller, { nextUrl: { searchParams }, signal }) => {
  const { table, format, filter } = query.parse(Object.fromEntries(searchParams));
  const request = {
    table: parseTableSegment(table),
    format,
    filter: filter === undefined ? undefined : decodeFilter(filter),
    columns: searchParams.has("column") ? searchParams.getAll("column") : undefined,
    timeZone: await pageTimeZone(caller),
  };
  return download(`${request.table.name}.${format}`, (write) => exportRows(caller, request, write, signal));
});
