import type { JournalColumn } from "../db/schema/journal";
import { cast, literal, type Sql, sql } from "../kernel/fragment";
import { NATIVE_ORDER } from "./chunks";
import { asWrittenNow } from "./money";

/** A key's texts, as values in the order that the journal sorts by. Any number fits, should a key have been widened. */
export function inKeyOrder(key: JournalColumn[], text: (index: number) => Sql): Sql[] {
  return key.map(({ family, type }, index) => {
    if (!NATIVE_ORDER.has(family)) return sql`${text(index)} COLLATE "C"`;
    return cast(asWrittenNow(text(index), { type }), family === "number" && type !== "money" ? "numeric" : type);
  });
}

/** Holds where the key lies in the range of the chunk `c`. */
export function chunkMayHold(key: JournalColumn[], values: string[]): Sql {
  const end = (side: Sql): Sql[] => inKeyOrder(key, (index) => sql`${side}[${index + 1}]`);
  const wanted = inKeyOrder(key, (index) => literal(values[index] ?? null));
  return sql`(${end(sql`c.first_key`)}) <= (${wanted}) AND (${end(sql`c.last_key`)}) >= (${wanted})`;
}
