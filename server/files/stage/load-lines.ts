import { pipeline } from "node:stream/promises";
import { from as copyFrom } from "pg-copy-streams";
import type { Encoding } from "../../db/encoding";
import type { Transaction } from "../../db/transaction";
import type { StagedFile } from "../../db/types/upload";
import { cast, name, type Sql, sql, trusted } from "../../kernel/fragment";
import type { ReadOptions } from "../../plan/import-options";
import { decimalsOf } from "../cells/number-type";
import { type Habits, judgeStyles, readsOtherwise, type Style, type Styled } from "../cells/styles";
import type { OpenFile } from "../read/layout";
import { accepted, markBadCells } from "./bad-cells";
import { type ColumnLoad, type ColumnSource, columnLoad } from "./column-load";
import { copyWriter, type Loaded } from "./copy-text";
import { lineSorter } from "./other-lines";

export interface Load {
  file: OpenFile;
  sources: ColumnSource[];
  read: ReadOptions;
  json: boolean;
  /** The step lists the headers that it uses. */
  listed: boolean;
  relation: Sql;
  own: StagedFile["own"];
  encoding: Encoding;
  /** See `StagedFile`. */
  unlogged: boolean;
}

type Styles = (Style | undefined)[];

function fresh({ sources, file, read }: Load, styles: Styles): Loaded {
  const loadings = sources.map((source, at) => columnLoad(source, styles[at]?.value));
  return { loadings, sorter: lineSorter(file, loadings, read), lines: 0, aside: 0, faulty: 0 };
}

function styled({ reader: { option }, answers, context, column: { type } }: ColumnLoad): Styled {
  return {
    option,
    given: option && answers[option],
    evidence: context.evidence,
    narrow: decimalsOf(type.element ?? type) < 3,
  };
}

function habitsOf({ file, sources, json }: Load): Habits {
  const used = new Set(sources.map(({ index }) => index));
  const isDecimalComma = (cell: string | null, index: number): boolean =>
    !used.has(index) && /^-?(?:\d+|\d{1,3}(?:\.\d{3})+),\d\d$/.test(cell ?? "");
  return {
    points: json || file.read.separator === ",",
    commas: file.sample.some(({ cells }) => cells.some(isDecimalComma)),
  };
}

async function copy(tx: Transaction, load: Load, loaded: Loaded, asText: boolean): Promise<void> {
  const { relation, own } = load;
  const columns = load.sources.map(
    ({ column, reader }) => sql`${name(column.name)} ${trusted(asText ? "text" : reader.type)}`,
  );
  await tx.execute(sql`DROP TABLE IF EXISTS ${relation}`);
  const kind = load.unlogged ? sql`UNLOGGED TABLE` : sql`TABLE`;
  await tx.execute(
    sql`CREATE ${kind} ${relation} (${name(own.line)} integer, ${columns}, ${name(own.marks)} text[], ${name(own.faults)} jsonb)`,
  );
  await tx.execute(sql`ALTER TABLE ${relation} REPLICA IDENTITY FULL`);
  const write = copyWriter(load, loaded);
  let unreadable: unknown;
  async function* text(): AsyncGenerator<Buffer> {
    // The COPY is ended in good order, so that the error that comes out is the file's own.
    try {
      for await (const rows of load.file.rows()) if (rows.length > 0) yield Buffer.from(write(rows, false));
      yield Buffer.from(write([], true));
    } catch (error) {
      unreadable = error;
    }
  }
  await pipeline(
    text(),
    tx.client.query(copyFrom(sql`COPY ${relation} FROM STDIN (FREEZE)`.text, { highWaterMark: 4 * 1024 * 1024 })),
  );
  if (unreadable) throw unreadable;
}

/**
 * Fills the staging table. A clean file costs one `COPY`. It is read again only if its first lines misled about a
 * column's style, or if PostgreSQL refuses a cell, since `COPY` names only the first such.
 */
export async function loadLines(tx: Transaction, load: Load): Promise<Loaded & { styles: Styles }> {
  const { relation, own, sources } = load;
  let loaded = fresh(load, []);
  copyWriter(load, loaded)(load.file.sample, true);
  const habits = habitsOf(load);
  let styles = judgeStyles(loaded.loadings.map(styled), habits);

  let asText = false;
  for (let settled = false; ; ) {
    loaded = fresh(load, styles);
    if (asText) await copy(tx, load, loaded, true);
    else if (!(await accepted(tx, () => copy(tx, load, loaded, false)))) {
      asText = true;
      continue;
    }
    const columns = loaded.loadings.map(styled);
    const judged = judgeStyles(columns, habits);
    const again =
      !settled && columns.some((column, at) => readsOtherwise(column, styles[at]?.value, judged[at]?.value));
    [styles, settled] = [judged, true];
    if (!again) break;
  }

  const fits = (value: Sql): Promise<boolean> =>
    accepted(tx, () => tx.rows(sql`SELECT count(${value}) FROM ${relation}`));
  for (const [at, source] of sources.entries()) {
    const { type } = source.column;
    const [loading, cell] = [loaded.loadings[at], name(source.column.name)];
    if (!loading) continue;
    loading.context.style = styles[at]?.value;
    if (source.lookup) continue;
    const unread = asText && !source.reader.textual;
    // A domain may refuse NULL, and an empty cell is not yet that.
    const inDomain = sql`CASE WHEN num_nonnulls(${cell}) = 1 THEN ${cast(cell, type.declared)}::text END`;
    // A cast would cut an array's elements or a bit string to length, where an assignment refuses them.
    const suspect = unread && source.reader.type !== type.base;
    if (!suspect && ((!unread && type.declared === type.sized) || (await fits(inDomain)))) continue;
    const bad = await markBadCells(tx, relation, own, source);
    loading.nulls += bad;
    loaded.faulty += bad;
  }
  if (asText) {
    const conversions = sources.map(({ column, reader }) => {
      const cell = name(column.name);
      return sql`ALTER ${cell} TYPE ${trusted(reader.type)} USING ${cast(cell, reader.type)}`;
    });
    await tx.execute(sql`ALTER TABLE ${relation} ${conversions}`);
  }
  await tx.execute(sql`SET LOCAL default_statistics_target = 10`);
  await tx.execute(sql`ANALYZE ${relation}`);
  return { ...loaded, styles };
}
