import type pg from "pg";

/** What a database's encoding can hold. Setwise itself always speaks UTF-8, and the server converts. */
export interface Encoding {
  /** As PostgreSQL calls it: `UTF8`, `LATIN1`. */
  readonly name: string;
  /** The offset of the first character that it cannot hold, or -1. */
  findLacking(text: string): number;
  /**
   * For Setwise's own records, never for a value in the user's tables: writes each character that it cannot hold as
   * `[U~2019]`, which `unspell` reads back.
   */
  spell(text: string): string;
}

/** `SQL_ASCII` stores any bytes, and takes each for a character. */
export function countsBytes({ name }: Encoding): boolean {
  return name === "SQL_ASCII";
}

const OPENING = "[U~";

/** Whether `spell` could alter it, in any encoding. */
export function mayNeedSpelling(text: string): boolean {
  return /\P{ASCII}/u.test(text) || text.includes(OPENING);
}

/** `2019` for ’. */
export function codeOf(character: string): string {
  return (character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0");
}

/** It also suits the text of JSON and of arrays, since it gives back no quote, brace or backslash. */
export function unspell(text: string): string {
  if (!text.includes(OPENING)) return text;
  return text.replace(/\[U~((?:10|[\dA-F])?[\dA-F]{4})\]/g, (whole, code: string) => {
    const character = String.fromCodePoint(Number.parseInt(code, 16));
    return character === "[" || character > "\x7f" ? character : whole;
  });
}

/** `held`: its characters beyond ASCII; null for all. */
function encodingWith(name: string, held: string | null): Encoding {
  const lacking = held === null ? null : new RegExp(`[^\\p{ASCII}${held}]`, "gu");
  const spelt = (character: string): string => `${OPENING}${codeOf(character)}]`;
  return {
    name,
    findLacking: (text) => (lacking ? text.search(lacking) : -1),
    spell(text) {
      const unmistakable = text.replaceAll(OPENING, spelt("[") + OPENING.slice(1));
      return lacking ? unmistakable.replace(lacking, spelt) : unmistakable;
    },
  };
}

/** Tries every byte, or for the EUC encodings every character of Unicode's basic plane. */
const HELD_CHARACTERS = `
  DO $$
  DECLARE
    wide boolean := pg_encoding_max_length(pg_char_to_encoding(getdatabaseencoding())) > 1;
    held text[] := '{}';
    one text;
  BEGIN
    FOR code IN 128 .. CASE WHEN wide THEN 65535 ELSE 255 END LOOP
      BEGIN
        one := CASE WHEN wide THEN unistr(concat(chr(92), lpad(to_hex(code), 4, '0'))) ELSE chr(code) END;
        PERFORM convert_to(one, 'UTF8');
        held := array_append(held, one);
      EXCEPTION WHEN data_exception OR syntax_error THEN
      END;
    END LOOP;
    PERFORM set_config('setwise.characters', array_to_string(held, ''), true);
  END $$;
  SELECT current_setting('setwise.characters') AS held`;

const known = new Map(["UTF8", "SQL_ASCII"].map((name) => [name, encodingWith(name, null)]));

/** Asks the server which characters an encoding has, once in a process. `name` saves asking which encoding it is. */
export async function encodingOf(client: Pick<pg.Pool, "query">, name?: string): Promise<Encoding> {
  const wanted: string = name ?? (await client.query("SHOW server_encoding")).rows[0].server_encoding;
  let encoding = known.get(wanted);
  if (!encoding) {
    const results = (await client.query(HELD_CHARACTERS)) as unknown as pg.QueryResult<{ held: string }>[];
    encoding = encodingWith(wanted, results[1]?.rows[0]?.held ?? "");
    known.set(wanted, encoding);
  }
  return encoding;
}
