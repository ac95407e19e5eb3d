import { eq, sql as orm } from "drizzle-orm";
import { loadCatalog } from "../../catalog/load";
import { findColumn } from "../../catalog/lookup";
import type { Database } from "../../db/database";
import { settleGrants } from "../../db/privileges";
import { coveringPublications } from "../../db/publications";
import { type Staging, stagings, type Upload, uploads } from "../../db/schema/uploads";
import { transaction } from "../../db/transaction";
import type { StagedColumn } from "../../db/types/upload";
import { literal, sql } from "../../kernel/fragment";
import { type PlanPath, Refusal } from "../../kernel/refusal";
import type { ImportStep } from "../../plan/types";
import { columnReader } from "../cells/readers";
import { openFile } from "../read/layout";
import type { Source } from "../read/source";
import { columnNotices, styleQuestion } from "./column-notes";
import { type ColumnSource, loadLines } from "./load-lines";
import { judgeLookup } from "./lookups";
import { headerMatcher, mapColumns } from "./mapping";
import { indexPortions, PORTION_LINES } from "./portion-index";
import { refuseOpen } from "./question";
import { findStaging, freeName, identifies, isLost, stagingId, stagingTable } from "./staging";
import { importTarget } from "./target";

interface StageRequest {
  step: ImportStep;
  path: PlanPath;
  upload: Upload;
  source: Source;
  /** In which times without an offset are read. */
  timeZone?: string;
}

/** Reads a file into a staging table as the step describes, unless that has been done. */
export function stageFile(
  database: Database,
  { step, path, upload, source, timeZone }: StageRequest,
): Promise<Staging> {
  return transaction(database, { timeZone }, async (tx) => {
    const catalog = await loadCatalog(tx);
    const table = importTarget(catalog, step, path);
    const id = stagingId(tx, table, step);
    await tx.execute(sql`SELECT pg_advisory_xact_lock(hashtextextended(${literal(`setwise staging ${id}`)}, 0))`);
    await tx.orm.update(uploads).set({ usedAt: orm`now()` }).where(eq(uploads.id, upload.id));
    const known = await findStaging(tx, id);
    if (known && !(await isLost(tx, known))) return known;

    const file = await openFile(source, upload.survey, step.read ?? {}, headerMatcher(table, step));
    const { sample, rows: _rows, titles: _titles, ...layout } = file;
    refuseOpen(layout.question ? [layout.question] : [], path);
    for (const column of Object.keys(step.lookups ?? {})) findColumn(table, column, [...path, "lookups", column]);

    const sources: ColumnSource[] = [];
    for (const mapped of mapColumns(table, step, file.headers, path)) {
      const lookup = await judgeLookup(tx, catalog, table, step, mapped, sample, path);
      const reader = columnReader(mapped.column, {
        identifies: identifies(table, mapped.column.name) || !!step.match?.includes(mapped.column.name),
        byName: lookup !== null,
        guarded: upload.survey.format === "csv" && !step.read?.keepApostrophes,
        encoding: tx.encoding,
      });
      sources.push({ ...mapped, lookup, reader });
    }

    const names = table.columns.map((column) => column.name);
    const own = { line: freeName("line", names), faults: freeName("faults", names), marks: freeName("marks", names) };
    const read = { ...step.read, ...layout.read };
    const unlogged = (await coveringPublications(tx)).length > 0;
    const load = {
      file,
      sources,
      read,
      listed: !!step.columns,
      relation: stagingTable(id),
      unlogged,
      own,
      encoding: tx.encoding,
    };
    const { loadings, lines, faulty } = await loadLines(tx, load);
    await settleGrants(tx, load.relation);
    if (lines === 0) {
      const { headerRow } = layout.read;
      const message = `${step.file} has no rows of data${headerRow ? ` below its header on line ${headerRow}` : ""}.`;
      throw new Refusal("empty-file", message, { path: [...path, "file"] });
    }

    const columns = sources.flatMap(({ header, index, column, lookup }, at): StagedColumn[] => {
      const loading = loadings[at];
      if (!loading) return [];
      const { type, nulls, empties, style = null } = loading;

      const rising = !Number.isNaN(loading.highest);
      const notices = columnNotices(loading);
      const isKey = table.key.length === 1 && table.key[0] === column.name;
      const marks = isKey && rising && nulls === 0 && lines > 2 * PORTION_LINES ? loading.marks : undefined;
      return [{ header, index, column: column.name, type, lookup, nulls, empties, rising, marks, style, notices }];
    });
    for (const key of columns.filter(({ marks }) => marks)) await indexPortions(tx, id, key);
    const questions = loadings.flatMap(
      (loading, at) => styleQuestion(loading, !!sources[at]?.column.masked || !sources[at]?.column.audited) ?? [],
    );
    const staging = {
      id,
      uploadId: upload.id,
      file: { layout, columns, own, questions, lines, faulty, unlogged },
      dropped: false,
    };
    await tx.orm.insert(stagings).values(staging).onConflictDoUpdate({ target: stagings.id, set: staging });
    return staging;
  });
}
