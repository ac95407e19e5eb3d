import type { Caller } from "../../auth/caller";
import { tableLabel } from "../../catalog/lookup";
import { CSV_START, csvLine } from "../../files/write/csv";
import type { HistoryFilter } from "../history/filter";
import { matchingRuns, type RunSummary, readRuns } from "../history/history";
import { readingTrail } from "../reading";
import type { ExportFormat, Write } from "./formats";
import { writeUndoScript } from "./undo-script";
import { XML_DECLARATION, xmlAttributes, xmlElement } from "./xml";

const RUNS_AT_ONCE = 1000;

const FIELDS = [
  "run",
  "at",
  "actor",
  "via",
  "kind",
  "status",
  "changed",
  "workedMs",
  "undoes",
  "undoneBy",
  "reason",
  "summary",
] as const;

const LAYOUTS: Record<
  Exclude<ExportFormat, "sql">,
  { start: string; run(run: RunSummary): string; between: string; end: string }
> = {
  json: { start: '{"runs":[\n', run: (run) => JSON.stringify(run), between: ",\n", end: "\n]}\n" },
  csv: {
    start: CSV_START + csvLine([...FIELDS, "tables"]),
    run: (run) =>
      csvLine([...FIELDS.map((field) => run[field]?.toString() ?? null), run.tables.map(tableLabel).join(", ")]),
    between: "",
    end: "",
  },
  xml: {
    start: `${XML_DECLARATION}<runs>\n`,
    run: ({ run, reason, summary, tables, ...facts }) => {
      const named = tables.map((table) => `<table${xmlAttributes({ ...table })}/>`).join("");
      return `<run${xmlAttributes({ id: run, ...facts })}>${xmlElement("reason", reason)}${xmlElement("summary", summary)}${named}</run>\n`;
    },
    between: "",
    end: "</runs>\n",
  },
};

/** Writes the runs that the filter selects, newest first. As SQL, it is a script that undoes them in that order. */
export async function exportHistory(
  caller: Caller,
  filter: HistoryFilter,
  format: ExportFormat,
  write: Write,
): Promise<void> {
  await readingTrail(caller, { timeZone: filter.timeZone }, async (tx, concealment) => {
    const where = matchingRuns(tx, concealment, filter);
    async function* pages(): AsyncGenerator<RunSummary[]> {
      for (let before: number | undefined; ; ) {
        const page = await readRuns(tx, concealment, where, { limit: RUNS_AT_ONCE, before });
        if (page.length === 0) return;
        yield page;
        before = page.at(-1)?.run;
      }
    }
    async function* changingRuns(): AsyncGenerator<number> {
      for await (const page of pages()) yield* page.filter(({ changed }) => changed > 0).map(({ run }) => run);
    }
    if (format === "sql") return writeUndoScript(tx, concealment, changingRuns, write);
    const layout = LAYOUTS[format];
    await write(layout.start);
    let lead = "";
    for await (const page of pages()) {
      await write(lead + page.map(layout.run).join(layout.between));
      lead = layout.between;
    }
    await write(layout.end);
  });
}
