import { countsBytes, type Encoding } from "../../db/encoding";
import type { Transaction } from "../../db/transaction";
import { cast, literal, type Sql, sql, textArray, trusted } from "../../kernel/fragment";
import type { ImportScope } from "./terms";

// Ranges of a regular expression, which JavaScript and PostgreSQL read alike.
const SPACES = String.raw`\u0009-\u000d\u0020\u0085\u00a0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000`;
const DASHES = String.raw`\u2010-\u2015\u2212`;
const INVISIBLE = String.raw`\u0001-\u0008\u000e-\u001c\u001e\u001f\u007f\u00ad\u034f\u061c\u180e\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufe00-\ufe0f\ufeff`;

/** The database's own collation may be "C", which knows only ASCII, or Turkish, in which I is no capital i. */
export async function letterCollation(tx: Transaction): Promise<Sql | null> {
  const wanted = textArray(["und-x-icu", "pg_c_utf8", "C.utf8", "en_US.utf8", "en_US"]);
  const [[found] = []] = await tx.rows(sql`
    SELECT found FROM unnest(${wanted}) WITH ORDINALITY AS wanted (name, place),
      to_regcollation(concat('pg_catalog.', quote_ident(name))) AS found
    WHERE found IS NOT NULL ORDER BY place LIMIT 1`);
  return found ? trusted(found) : null;
}

/** Outside Unicode a range means other characters, so those that the encoding has are listed. */
function overlooked(encoding: Encoding): Sql {
  const ranges = `[${SPACES}${INVISIBLE}]`;
  if (encoding.name === "UTF8") return literal(ranges);
  const escaped = (code: number): string => `\\u${code.toString(16).padStart(4, "0")}`;
  const listed = [...ranges.matchAll(/\\u(\w{4})(?:-\\u(\w{4}))?/g)].flatMap(([, from = "", to = from]) => {
    const first = Number.parseInt(from, 16);
    return Array.from({ length: Number.parseInt(to, 16) - first + 1 }, (_, at) => String.fromCharCode(first + at));
  });
  const held = listed.filter((character) => encoding.findLacking(character) < 0);
  if (countsBytes(encoding)) return literal(held.map((each) => [...Buffer.from(each)].map(escaped).join("")).join("|"));
  return trusted(`E'[${held.map((each) => escaped(each.charCodeAt(0))).join("")}]'`);
}

/** The same for texts that differ only by spaces, case, invisible characters, Unicode form or how a number is written. */
export function foldedKey({ encoding, letters }: ImportScope, key: Sql): Sql {
  const text = sql`(${cast(key, "text")} COLLATE "C")`;
  const bare = sql`regexp_replace(${text}, ${overlooked(encoding)}, '', 'g')`;
  const normal =
    encoding.name === "UTF8"
      ? sql`regexp_replace(normalize(${bare}, NFKC), ${literal(`[${DASHES}]`)}, '-', 'g')`
      : bare;
  const any = sql`lower(upper(${normal} COLLATE ${letters ?? sql`"default"`})) COLLATE "C"`;
  const folded = sql`CASE WHEN ${text} ~ '[^ -~]' THEN ${any} ELSE lower(replace(${text}, ' ', '')) END`;
  // A key that has been a number has lost its plus, or gained `.0`. An apostrophe before it was to prevent that.
  const number = sql`CASE WHEN right(${text}, 2) = '.0' THEN lower(replace(left(${text}, -2), ' ', '')) ELSE ${folded} END`;
  return sql`coalesce(nullif(ltrim(${number}, '0+'''), ''), CASE WHEN strpos(${text}, '0') > 0 THEN '0' ELSE '' END)`;
}

const without = (ranges: string) => (text: string) => text.replace(new RegExp(`[${ranges}]`, "g"), "");

const DIFFERENCES: [string, (text: string) => string][] = [
  ["line endings", (text) => text.replace(/\r\n?/g, "\n")],
  ["an invisible character", without(INVISIBLE)],
  ["spaces", without(SPACES)],
  ["the Unicode form of a letter", (text) => text.normalize("NFKC")],
  ["case", (text) => text.toUpperCase().toLowerCase()],
  ["the kind of dash", (text) => text.replace(new RegExp(`[${DASHES}]`, "g"), "-")],
  ["a leading plus or apostrophe", (text) => text.replace(/^['+]+/, "")],
  ["a decimal zero", (text) => text.replace(/\.0$/, "")],
  ["leading zeros", (text) => text.replace(/^0+/, "")],
];

/** In words, what has to be overlooked for two texts to be the same. */
export function differencesOf(a: string, b: string): string[] {
  let left = DIFFERENCES;
  const same = (steps: typeof DIFFERENCES): boolean =>
    new Set([a, b].map((text) => steps.reduce((folded, [, fold]) => fold(folded), text))).size === 1;
  // Wider ones go first, so that a no-break space is a space, and a line ending is not.
  for (const at of [3, 2, 0, 1, 4, 5, 6, 7, 8]) {
    const others = left.filter((each) => each !== DIFFERENCES[at]);
    if (same(others)) left = others;
  }
  return same(left) ? left.map(([words]) => words) : [];
}

/** In quotes, with what cannot be seen spelt out. */
export function visibleKey(key: string): string {
  const spelt = (character: string): string =>
    character === " " ? character : `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(key).replace(new RegExp(`[${SPACES}${INVISIBLE}]`, "g"), spelt);
}
