import { checkExport, downloadExport } from "@/server/audit/export/download";
import { exportRun } from "@/server/audit/export/export-run";
import { parseExportFormat, type Write } from "@/server/audit/export/formats";
import { parseRunId } from "@/server/audit/shown-run";
import { serveRoute } from "@/server/web/route";

export const GET = serveRoute("viewer", async (caller, request, params) => {
  const query = request.nextUrl.searchParams;
  const [id, format] = [parseRunId(params.id), parseExportFormat(query.get("format"))];
  const produce = (write: Write): Promise<void> => exportRun(caller, id, format, write);
  return query.has("check") ? checkExport(produce) : downloadExport(`run-${id}`, format, produce);
});
