import type { Transaction } from "../../db/transaction";
import type { Notice } from "../../db/types/run";
import { sql } from "../../kernel/fragment";
import type { ImportScope } from "../changes/terms";
import { andMore } from "../stage/question";

/** A name that a row has means that row, even where the file adds another of that name. */
export async function aboutRivalParents(
  tx: Transaction,
  { parentLines, source, line }: ImportScope,
): Promise<Notice[]> {
  const notices: Notice[] = [];
  for (const { fields, rival } of parentLines) {
    if (!rival) continue;
    const [[count, first, other] = []] = await tx.rows(sql`
      SELECT count(*), min(${line}), (array_agg(${rival} ORDER BY ${line}))[1] FROM ${source} WHERE ${rival} <> ${line}`);
    if (!first) continue;
    const message =
      `The parent on line ${first} of column "${fields[0]?.staged.header}" is the name of a row, and also of the new ` +
      `line ${other}. The row is taken.${andMore(Number(count), "line")}`;
    notices.push({ level: "warning", code: "file-doubt", message });
  }
  return notices;
}
