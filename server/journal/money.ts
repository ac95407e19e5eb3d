import type { JournalColumn } from "../db/schema/journal";
import { type Sql, sql } from "../kernel/fragment";

// `money` is written as `lc_monetary` says, which may have changed since a run: $1,234.50 is then read as something else,
// or not at all. But in every locale the text's digits are the stored integer, and a minus or a bracket is its sign.

function respelt(text: Sql): Sql {
  const sign = sql`CASE WHEN ${text} ~ '[-(]' THEN '-' END`;
  const digits = sql`regexp_replace(${text}, '[^0-9]', '', 'g')`;
  const amount = sql`concat(${sign}, ${digits}, 'e-', (SELECT scale(0::money::numeric)))::numeric::money::text`;
  return sql`CASE WHEN ${text} IS NOT NULL THEN ${amount} END`;
}

/** Keeps the array's bounds and braces, and replaces each element. */
function respeltElements(text: Sql): Sql {
  const piece = sql`setwise_piece.found[1]`;
  return sql`(
    SELECT string_agg(CASE WHEN ${piece} ~ '^([{},[]|NULL$)' THEN ${piece} ELSE concat('"', ${respelt(piece)}, '"') END, ''
      ORDER BY setwise_piece.place)::money[]::text
    FROM regexp_matches(${text}, '^[[][^=]*=|[{},]|"[^"]*"|[^{},"]+', 'g') WITH ORDINALITY AS setwise_piece (found, place))`;
}

/** A journalled text as the same value would be written now. Only `money` and its arrays can differ. */
export function asWrittenNow(text: Sql, { type, unaudited }: Pick<JournalColumn, "type" | "unaudited">): Sql {
  if (unaudited) return text;
  if (type === "money") return respelt(text);
  return type === "money[]" ? respeltElements(text) : text;
}
