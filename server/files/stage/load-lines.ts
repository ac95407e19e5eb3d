import { pipeline } from "node:stream/promises";
import { from as copyFrom } from "pg-copy-streams";
import type { Encoding } from "../../db/encoding";
import type { Transaction } from "../../db/transaction";
import type { StagedFile } from "../../db/types/upload";
import { cast, name, type Sql, sql, trusted } from "../../kernel/fragment";
import type { ReadOptions } from "../../plan/import-options";
import type { ColumnReader } from "../cells/readers";
import { judgeStyles, readsOtherwise } from "../cells/styles";
import type { OpenFile } from "../read/layout";
import { accepted, markBadCells } from "./bad-cells";
import { type ColumnLoad, copyWriter } from "./copy-text";
import type { MappedColumn } from "./mapping";

export type ColumnSource = MappedColumn & { reader: ColumnReader; lookup: string | null };

export interface Load {
  file: OpenFile;
  sources: ColumnSource[];
  read: ReadOptions;
  /** The step lists the headers that it uses. */
  listed: boolean;
  relation: Sql;
  own: StagedFile["own"];
  encoding: Encoding;
  /** See `StagedFile`. */
  unlogged: boolean;
}

interface Loaded {
  loadings: ColumnLoad[];
  lines: number;
  faulty: number;
}

function fresh({ sources }: Load, styles: (string | undefined)[]): Loaded {
  const loadings = sources.map(({ reader, header, index }, at): ColumnLoad => {
    const highest = /^(smallint|integer|bigint)$/.test(reader.type) ? Number.NEGATIVE_INFINITY : Number.NaN;
    const evidence = { votes: new Map(), doubt: null };
    return {
      ...reader,
      header,
      index,
      style: styles[at],
      line: 0,
      evidence,
      remarks: new Map(),
      nulls: 0,
      empties: 0,
      highest,
      marks: [],
    };
  });
  return { loadings, lines: 0, faulty: 0 };
}

async function copy(tx: Transaction, load: Load, loaded: Loaded, asText: boolean): Promise<void> {
  const { relation, own } = load;
  const columns = load.sources.map(
    ({ column, reader }) => sql`${name(column.name)} ${trusted(asText ? "text" : reader.type)}`,
  );
  await tx.execute(sql`DROP TABLE IF EXISTS ${relation}`);
  const kind = load.unlogged ? sql`UNLOGGED TABLE` : sql`TABLE`;
  await tx.execute(sql`CREATE ${kind} ${relation} (${name(own.line)} integer, ${columns}, ${name(own.faults)} jsonb)`);
  await tx.execute(sql`ALTER TABLE ${relation} REPLICA IDENTITY FULL`);
  const write = copyWriter(load, loaded.loadings, loaded);
  let unreadable: unknown;
  async function* text(): AsyncGenerator<Buffer> {
    // The COPY is ended in good order, so that the error that comes out is the file's own.
    try {
      for await (const rows of load.file.rows()) if (rows.length > 0) yield Buffer.from(write(rows));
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
export async function loadLines(tx: Transaction, load: Load): Promise<Loaded> {
  const { relation, own, sources } = load;
  let loaded = fresh(load, []);
  copyWriter(load, loaded.loadings, loaded)(load.file.sample);
  let styles = judgeStyles(loaded.loadings, load.read);

  let asText = false;
  for (let settled = false; ; ) {
    loaded = fresh(load, styles);
    if (asText) await copy(tx, load, loaded, true);
    else if (!(await accepted(tx, () => copy(tx, load, loaded, false)))) {
      asText = true;
      continue;
    }
    const judged = judgeStyles(loaded.loadings, load.read);
    const again = !settled && loaded.loadings.some((loading, at) => readsOtherwise(loading, styles[at], judged[at]));
    [styles, settled] = [judged, true];
    if (!again) break;
  }

  const fits = (value: Sql): Promise<boolean> =>
    accepted(tx, () => tx.rows(sql`SELECT count(${value}) FROM ${relation}`));
  for (const [at, source] of sources.entries()) {
    const { type } = source.column;
    const [loading, cell] = [loaded.loadings[at], name(source.column.name)];
    if (!loading) continue;
    loading.style = styles[at];
    if (source.lookup) continue;
    const unread = asText && !loading.textual;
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
  return loaded;
}
