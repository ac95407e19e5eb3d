import { exportHistory } from "../../audit/export/export-history";
import { exportRun } from "../../audit/export/export-run";
import type { ExportFormat } from "../../audit/export/formats";
import { type HistoryFilter, parseHistoryFilter } from "../../audit/history/filter";
import { listRuns } from "../../audit/history/history";
import { recoverAbandoned } from "../../runs/abandoned";
import { type GlobalOptions, withCaller } from "../connect/chosen-database";
import { aligned, clipped, type VerbOutput, writeOut } from "../terminal/output";
import { tableText } from "../terminal/preview-text";

interface HistoryFlags extends GlobalOptions, Partial<Record<keyof HistoryFilter, string>> {
  search?: string;
  before?: number;
  limit: number;
  format?: ExportFormat;
}

export function historyVerb(flags: HistoryFlags): Promise<VerbOutput> {
  const filter = parseHistoryFilter({ ...flags, q: flags.search });
  return withCaller(flags, async (caller) => {
    // With no server about, nothing else would notice a command that was killed.
    await recoverAbandoned(caller.database);
    if (flags.format) {
      await exportHistory(caller, filter, flags.format, writeOut);
      return {};
    }
    const runs = await listRuns(caller, filter, { limit: flags.limit, before: flags.before });
    const rows = runs.map((run) => [
      String(run.run),
      new Date(run.at).toISOString().slice(0, 16).replace("T", " "),
      clipped(run.actor, 20),
      run.kind,
      clipped(run.tables.map(tableText).join(", "), 30),
      run.status,
      run.changed.toLocaleString("en"),
      clipped(run.reason, 50),
    ]);
    const lines = aligned([["run", "when (UTC)", "who", "kind", "table", "status", "changed", "reason"], ...rows]);
    if (runs.length === flags.limit) lines.push(`For older runs, add --before ${runs.at(-1)?.run}.`);
    return {
      json: { runs: runs.map((run) => ({ ...run, run: String(run.run), undoes: run.undoes?.toString() ?? null })) },
      text: runs.length > 0 ? lines.join("\n") : "No runs.",
    };
  });
}

export function exportVerb(id: number, flags: GlobalOptions & { format: ExportFormat }): Promise<VerbOutput> {
  return withCaller(flags, async (caller) => {
    await exportRun(caller, id, flags.format, writeOut);
    return {};
  });
}
