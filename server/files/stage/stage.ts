import { eq, sql as orm } from "drizzle-orm";
import { loadCatalog } from "../../catalog/load";
import { findColumn } from "../../catalog/lookup";
import type { Catalog, Table } from "../../catalog/types";
import type { Database } from "../../db/database";
import { settleGrants } from "../../db/privileges";
import { coveringPublications } from "../../db/publications";
import { type Staging, stagings, type Upload, uploads } from "../../db/schema/uploads";
import { type Transaction, transaction } from "../../db/transaction";
import type { Layout, StagedColumn } from "../../db/types/upload";
import { literal, sql } from "../../kernel/fragment";
import { type PlanPath, Refusal } from "../../kernel/refusal";
import { answersFor } from "../../plan/import-options";
import type { ImportStep } from "../../plan/types";
import { columnReader } from "../cells/readers";
import { type OpenFile, openFile } from "../read/layout";
import type { Source } from "../read/source";
import type { ColumnLoad, ColumnSource } from "./column-load";
import { columnNotices } from "./column-notes";
import { columnQuestions } from "./column-questions";
import { loadLines } from "./load-lines";
import { judgeLookup } from "./lookups";
import { checkAnswers, headerMatcher, mapColumns } from "./mapping";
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
  signal?: AbortSignal;
}

/** The file's columns that the step uses, each with the way to read it. */
async function columnSources(
  tx: Transaction,
  catalog: Catalog,
  table: Table,
  { step, path, upload }: StageRequest,
  file: OpenFile,
): Promise<ColumnSource[]> {
  for (const column of Object.keys(step.lookups ?? {})) findColumn(table, column, [...path, "lookups", column]);
  checkAnswers(step, file.headers, path);

  const sources: ColumnSource[] = [];
  const columnsRead = mapColumns(table, step, file.headers, path);
  for (const mapped of columnsRead) {
    const lookup = await judgeLookup(
      tx,
      catalog,
      table,
      step,
      mapped,
      { columns: columnsRead, rows: file.sample },
      path,
    );
    const standsForRows = identifies(table, mapped.column.name) || !!step.match?.includes(mapped.column.name);
    const reader = columnReader(mapped.column, {
      identifies: standsForRows,
      format: upload.survey.format,
      byName: lookup !== null,
      keepApostrophes: step.read?.keepApostrophes,
      encoding: tx.encoding,
    });
    sources.push({
      ...mapped,
      lookup,
      reader,
      identifies: standsForRows,
      answers: answersFor(step.read, mapped.header),
    });
  }

  return sources;
}

function stagedColumn(loading: ColumnLoad, table: Table, lines: number, layout: Layout): StagedColumn {
  const { header, index, column, lookup, reader, nulls, nulled, empties, breaks, unreadAside, context } = loading;
  const rising = !Number.isNaN(loading.highest);
  const isKey = table.key.length === 1 && table.key[0] === column.name;
  const marks = isKey && rising && nulls === 0 && lines > 2 * PORTION_LINES ? loading.marks : undefined;
  const notices = columnNotices(loading, layout.hiddenColumns);
  const place = { header, index, column: column.name, type: reader.type, lookup };
  return {
    ...place,
    nulls,
    nulled,
    empties,
    breaks,
    unreadAside,
    rising,
    marks,
    style: context.style ?? null,
    notices,
  };
}

/** Reads a file into a staging table as the step describes, unless that has been done. */
export function stageFile(database: Database, request: StageRequest): Promise<Staging> {
  const { step, path, upload, source, timeZone, signal } = request;
  return transaction(database, { timeZone, signal }, async (tx) => {
    const catalog = await loadCatalog(tx);
    const table = importTarget(catalog, step, path);
    const id = stagingId(tx, table, step);
    await tx.execute(sql`SELECT pg_advisory_xact_lock(hashtextextended(${literal(`setwise staging ${id}`)}, 0))`);
    await tx.orm.update(uploads).set({ usedAt: orm`now()` }).where(eq(uploads.id, upload.id));
    const known = await findStaging(tx, id);
    if (known && !(await isLost(tx, known))) return known;

    const file = await openFile(source, upload.survey, step.read ?? {}, headerMatcher(table, step));
    const { sample: _sample, rows: _rows, titles: _titles, ...layout } = file;
    refuseOpen(layout.question ? [layout.question] : [], path);
    const sources = await columnSources(tx, catalog, table, request, file);
    const names = table.columns.map((column) => column.name);
    const own = { line: freeName("line", names), faults: freeName("faults", names), marks: freeName("marks", names) };
    const read = { ...step.read, ...layout.read };
    const unlogged = (await coveringPublications(tx)).length > 0;
    const load = {
      file,
      sources,
      read,
      json: upload.survey.format === "json",
      listed: !!step.columns,
      relation: stagingTable(id),
      unlogged,
      own,
      encoding: tx.encoding,
    };
    const { loadings, sorter, styles, lines, aside, faulty } = await loadLines(tx, load);
    await settleGrants(tx, load.relation);
    if (lines === 0) {
      const { headerRow } = layout.read;
      const below = headerRow ? ` below its header on line ${headerRow}` : "";
      const message = `${step.file} has no rows of data${aside > 0 ? " but those that are left out" : below}.`;
      throw new Refusal("empty-file", message, { path: [...path, "file"] });
    }

    const columns = loadings.map((loading) => stagedColumn(loading, table, lines, layout));
    for (const key of columns.filter(({ marks }) => marks)) await indexPortions(tx, id, key);
    const besideCurrency = names.some((name) => /currency|ccy|w(?:ä|ae)hrung|devise|moneda|moeda|valuta/i.test(name));
    const questions = [
      ...sorter.questions(),
      ...loadings.flatMap((loading, at) => {
        const answers = answersFor({ columns: step.read?.columns }, loading.header);
        return columnQuestions(loading, { style: styles[at], own: answers, besideCurrency });
      }),
    ];
    const staging = {
      id,
      uploadId: upload.id,
      file: { layout, columns, own, questions, lines, aside, faulty, unlogged },
      dropped: false,
    };
    await tx.orm.insert(stagings).values(staging).onConflictDoUpdate({ target: stagings.id, set: staging });
    return staging;
  });
}
