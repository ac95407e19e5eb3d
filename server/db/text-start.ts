import { type Sql, sql } from "../kernel/fragment";
import { countsBytes, type Encoding } from "./encoding";

/**
 * At least the first so many characters of a text, of which only the start is unpacked. Where the database counts
 * bytes, a plain cut could fall within a character, and the server would then refuse to send it.
 */
export function textStart(text: Sql, characters: number, encoding: Encoding): Sql {
  if (!countsBytes(encoding)) return sql`substr(${text}, 1, ${characters})`;
  const bytes = 4 * (characters + 1);
  const start = sql`substr(${text}, 1, ${bytes})`;
  return sql`CASE WHEN length(${start}) < ${bytes} THEN ${start} ELSE regexp_replace(${start}, '[\\u00c0-\\u00ff][\\u0080-\\u00bf]*$', '') END`;
}
