import { eq } from "drizzle-orm";
import { type Staging, stagings, uploads } from "../../db/schema/uploads";
import type { Transaction } from "../../db/transaction";
import { stagingTable } from "../../files/stage/staging";
import { cast, literal, name, type Sql, sql } from "../../kernel/fragment";
import { and, or } from "../../kernel/logic";
import { quotesRow, type RowMarks } from "./row-marks";

/** More than a mark can be long, since an index holds it. */
const OVERLAP_BYTES = 8192;

function holdsMark({ telling }: RowMarks, holds: (part: string) => Sql): Sql {
  return or(telling.map((parts) => and(parts.map(holds))));
}

function textHoldsMark(marks: RowMarks, text: Sql): Sql {
  return holdsMark(marks, (part) => sql`strpos(lower(${text} COLLATE "C"), lower(${literal(part)} COLLATE "C")) > 0`);
}

/** A staging does not say which table it is for, so its columns have to. */
async function hasLine(tx: Transaction, marks: RowMarks, { id, file }: Staging): Promise<boolean> {
  const { table, keys } = marks;
  const staged = file.columns.map(({ column }) => column);
  const fits =
    table.key.every((column) => staged.includes(column)) &&
    staged.every((column) => table.columns.some((each) => each.name === column));
  const isKey = (key: string[]): Sql =>
    and(table.key.map((column, at) => sql`${cast(name(column), "text")} = ${literal(key[at] ?? null)}`));
  const where = or([textHoldsMark(marks, sql`(setwise_line.*)::text`), ...(fits ? keys.map(isKey) : [])]);
  return (await tx.rows(sql`SELECT FROM ${stagingTable(id)} AS setwise_line WHERE ${where} LIMIT 1`)).length > 0;
}

/** The stored files that hold the row: in their bytes, their lines, or the keys that their lines were given. */
export async function findFiles(tx: Transaction, marks: RowMarks): Promise<string[]> {
  const inBytes = (part: string): Sql =>
    or(
      (["utf8", "latin1", "utf16le"] as const).map(
        (encoding) =>
          sql`position(decode(${literal(Buffer.from(part, encoding).toString("hex"))}, 'hex') IN bytes) > 0`,
      ),
    );
  const holding = await tx.rows(sql`
    SELECT upload_id FROM (
      SELECT c.upload_id, c.bytes || coalesce(substring(next.bytes FOR ${OVERLAP_BYTES}), '') AS bytes
      FROM setwise.upload_chunks c
      LEFT JOIN setwise.upload_chunks next ON next.upload_id = c.upload_id AND next.position = c.position + 1 OFFSET 0) joined
    WHERE ${holdsMark(marks, inBytes)}
    UNION SELECT upload_id FROM setwise.inserted_keys WHERE ${textHoldsMark(marks, sql`keys::text`)}`);
  const found = new Set(holding.map(String));
  for (const upload of await tx.orm.select().from(uploads)) {
    if (quotesRow(marks, upload)) found.add(upload.id);
    for (const staging of await tx.orm.select().from(stagings).where(eq(stagings.uploadId, upload.id)).for("share")) {
      if (quotesRow(marks, staging) || (!staging.dropped && (await hasLine(tx, marks, staging)))) found.add(upload.id);
    }
  }
  return [...found];
}
