import { z } from "zod";
import { parseTableSegment } from "@/components/client/paths";
import { pageTimeZone, serveRoute } from "@/server/auth/door";
import { download } from "@/server/files/download";
import { exportRows } from "@/server/files/export-rows";
import { decodeFilter } from "@/server/plan/read-link";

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
