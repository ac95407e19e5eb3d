import { eq } from "drizzle-orm";
import type { Caller } from "../auth/caller";
import { isReadable } from "../browse/reading";
import { loadCatalog } from "../catalog/load";
import { findTable, keyColumns } from "../catalog/lookup";
import type { Column, Table } from "../catalog/types";
import type { Database } from "../db/database";
import { runs } from "../db/schema/runs";
import { insertedKeys, type Upload } from "../db/schema/uploads";
import { type Transaction, transaction } from "../db/transaction";
import { STRETCH } from "../files/changes/import-changes";
import { unguarded } from "../files/read/formula-guard";
import { openFile } from "../files/read/layout";
import { isBlank, type Source } from "../files/read/source";
import { headerMatcher, mapColumns } from "../files/stage/mapping";
import { download } from "../files/write/download";
import { type OutputRow, tableWriter, type Write } from "../files/write/table-writer";
import { cast, join, literal, name, qualified, sql } from "../kernel/fragment";
import { isRefusal, Refusal } from "../kernel/refusal";
import type { Cell, ImportStep } from "../plan/types";
import { stepTable } from "../plan/walk";
import { ownUpload } from "./uploads";

interface Imported {
  step: ImportStep;
  upload: Upload;
  source: Source;
  timeZone?: string;
}

const formatOf = ({ survey }: Upload): "csv" | "xlsx" => (survey.format === "xlsx" ? "xlsx" : "csv");

/** By line, what the rows that a stretch of lines became hold now. Where a file ran twice, the later run counts. */
async function insertedRows(
  tx: Transaction,
  table: Table,
  columns: Column[],
  { upload, stretch }: { upload: string; stretch: number },
): Promise<Map<number, Cell[]>> {
  const same = keyColumns(table).map(
    (column, at) => sql`inserted.${name(column.name)} = ${cast(sql`kept.entry ->> ${at + 1}`, column.type.base)}`,
  );
  const rows = await tx.rows(sql`
    SELECT kept.entry ->> 0, ${columns.map((column) => cast(sql`inserted.${name(column.name)}`, "text"))}
    FROM (SELECT id, json_array_elements(keys) FROM setwise.inserted_keys
      WHERE upload_id = ${literal(upload)} AND stretch = ${stretch}) AS kept (run, entry)
    JOIN ${qualified(table)} AS inserted ON ${join(same, " AND ")}
    ORDER BY kept.run`);
  return new Map(rows.map(([line, ...cells]) => [Number(line), cells]));
}

/** Writes an imported file again, with the keys, defaults and computed columns of the rows that it inserted. */
export function writeWithKeys(
  database: Database,
  { step, upload, source, timeZone }: Imported,
  write: Write,
): Promise<void> {
  return transaction(database, { mode: "read", timeZone }, async (tx) => {
    const table = findTable(await loadCatalog(tx), stepTable(step));
    const file = await openFile(source, upload.survey, step.read ?? {}, headerMatcher(table, step));
    const mapped = mapColumns(table, step, file.headers, []);
    const headers = file.headers.slice(0, file.headers.findLastIndex(Boolean) + 1);
    const width = headers.length;
    const given = table.columns.filter(
      (column) => isReadable(column) && (table.key.includes(column.name) || column.generated || column.default),
    );
    const places = given.map(
      (column) => mapped.find((each) => each.column === column)?.index ?? headers.push(column.name) - 1,
    );

    const guarded = upload.survey.format === "csv" && !step.read?.keepApostrophes;
    const asMeant = (cell: Cell): Cell => (guarded && cell ? unguarded(cell) : cell);
    const writer = await tableWriter(formatOf(upload), { headers }, write);
    let known = { stretch: -1, rows: new Map<number, Cell[]>() };
    for await (const rows of file.rows()) {
      const output: OutputRow[] = [];
      for (const { line, cells: own, kinds, notes } of rows) {
        const stretch = Math.floor(line / STRETCH);
        if (stretch !== known.stretch && given.length > 0) {
          known = { stretch, rows: await insertedRows(tx, table, given, { upload: upload.id, stretch }) };
        }
        const cells = headers.map((_, at) =>
          at < width && kinds?.[at] !== "null" ? asMeant(notes?.[at]?.shown ?? own[at] ?? null) : null,
        );
        const types = (kinds ?? [])
          .slice(0, width)
          .map((kind, at) => ((kind === "number" && !notes?.[at]?.shown) || kind === "date" ? kind : undefined));
        for (const [at, value] of known.rows.get(line)?.entries() ?? []) {
          const [place = 0, column] = [places[at], given[at]];
          if (!isBlank(cells[place]) && !column?.generated) continue;
          cells[place] = value;
          types[place] = column?.type.family === "number" ? "number" : undefined;
        }
        output.push({ cells, types });
      }
      await writer.add(output);
    }
    await writer.end();
  });
}

async function importedBy(caller: Caller, runId: number): Promise<Imported> {
  const { orm } = caller.database;
  const [{ work } = {}] = await orm.select({ work: runs.work }).from(runs).where(eq(runs.id, runId));
  const step = work?.kind === "plan" ? work.plan.steps.find((each) => each.action === "import") : undefined;
  if (!step || work?.kind !== "plan") throw new Refusal("no-keys", `Run ${runId} imported no file.`);
  const { upload, source } = await ownUpload(caller, step);
  const [kept] = await orm
    .select({ id: insertedKeys.id })
    .from(insertedKeys)
    .where(eq(insertedKeys.uploadId, upload.id))
    .limit(1);
  if (!kept) throw new Refusal("no-keys", `Run ${runId} inserted no row whose key may be shown.`);
  return { step, upload, source, timeZone: work.timeZone };
}

/** Whether this person can still download a run's file with its keys. */
export function hasKeys(caller: Caller, runId: number): Promise<boolean> {
  return importedBy(caller, runId).then(
    () => true,
    (error: unknown) => (isRefusal(error) ? false : Promise.reject(error)),
  );
}

export async function downloadWithKeys(caller: Caller, runId: number): Promise<Response> {
  const imported = await importedBy(caller, runId);
  const file = `${imported.upload.name.replace(/\.\w+$/, "")} with keys.${formatOf(imported.upload)}`;
  return download(file, (write) => writeWithKeys(caller.database, imported, write));
}
