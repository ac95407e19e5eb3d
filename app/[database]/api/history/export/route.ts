import { checkExport, downloadExport } from "@/server/audit/export/download";
import { exportHistory } from "@/server/audit/export/export-history";
import { parseExportFormat, type Write } from "@/server/audit/export/formats";
import { parseHistoryFilter } from "@/server/audit/history/filter";
import { pageTimeZone } from "@/server/web/page";
import { serveRoute } from "@/server/web/route";

export const GET = serveRoute("viewer", async (caller, request) => {
  const query = request.nextUrl.searchParams;
  const format = parseExportFormat(query.get("format"));
  const filter = { ...parseHistoryFilter(Object.fromEntries(query)), timeZone: await pageTimeZone(caller) };
  const produce = (write: Write): Promise<void> => exportHistory(caller, filter, format, write);
  return query.has("check") ? checkExport(produce) : downloadExport("history", format, produce);
});
