import { savepoint, type Transaction } from "../db/transaction";
import type { Notice } from "../db/types/run";
import { changesOf, type Program } from "../engine/program";
import { databaseFailure } from "../kernel/database-failure";
import { sql, textArray } from "../kernel/fragment";
import { Refusal } from "../kernel/refusal";

/**
 * Earlier releases left a plan's dates to PostgreSQL. Work that was stored then lacks the warning that it would get
 * now, and may go on only if PostgreSQL reads its dates as Setwise does. `told` are the notices stored with it.
 */
export async function requireSameDates(tx: Transaction, program: Program, told: Notice[]): Promise<void> {
  if (told.some(({ code }) => code === "date-read")) return;
  const dates = changesOf(program.steps)
    .flatMap((change) => change.dates ?? [])
    .filter(({ written, read }) => written !== read);
  if (dates.length === 0) return;
  const differing = sql`
    SELECT position FROM unnest(${textArray(dates.map(({ written }) => written))}, ${textArray(dates.map(({ read }) => read))})
      WITH ORDINALITY AS dates (written, iso, position)
    WHERE written::timestamptz <> iso::timestamptz LIMIT 1`;
  const [[position] = []] = await savepoint(tx, () => tx.rows(differing)).catch((error: unknown) =>
    databaseFailure(error)?.code.startsWith("22") ? [["1"]] : Promise.reject(error),
  );
  const date = dates[Number(position) - 1];
  if (!date) return;
  const message =
    `This was stored by an earlier release of Setwise, which read ${date.secret ? "a date" : `"${date.written}"`} ` +
    `for ${date.of} otherwise. Undo what it has changed, if anything, and make the change again with the year first.`;
  throw new Refusal("unclear-date", message);
}
