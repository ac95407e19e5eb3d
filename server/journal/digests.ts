import { type Sql, sql, trusted } from "../kernel/fragment";

// What the chain covers. Stored hashes depend on every character here, so a change needs a new kind of entry.

function sha256(text: Sql): Sql {
  return sql`encode(sha256(convert_to(${text}, 'UTF8')), 'hex')`;
}

/** An array's text is unambiguous: it quotes separators, and tells NULL from the word. */
function fields(alias: string, columns: string[], times: string[] = []): Sql {
  const plain = columns.map((column) => trusted(`${alias}.${column}::text`));
  const epochs = times.map((column) => trusted(`extract(epoch FROM ${alias}.${column})::text`));
  return sql`ARRAY[${[...plain, ...epochs]}]::text`;
}

const ENTRY = [
  "entry",
  "kind",
  "actor_id",
  "actor_name",
  "summary",
  "details",
  "run_id",
  "run_status",
  "after_section",
  "last_section",
  "record_digest",
  "outcome_digest",
  "sections_digest",
  "chunks_digest",
];

/** The hash of the entry `e`. */
export function entryHash(previous: Sql): Sql {
  return sha256(sql`coalesce(${previous}, '') || ${fields("e", ENTRY, ["at"])}`);
}

/** Who, when, why and what, for the run `r`. It is fixed once the run is submitted. */
export const RECORD_DIGEST: Sql = sha256(
  fields(
    "r",
    ["id", "kind", "actor_id", "actor_name", "via", "reason", "work", "undoes", "request_id"],
    ["created_at"],
  ),
);

const OUTCOME = [
  "status",
  "summary",
  "redacted",
  "options",
  "sql",
  "tables",
  "columns",
  "total",
  "changed",
  "skipped",
  "conflicts",
  "footprint",
  "other_writes",
  "notices",
  "fingerprint",
  "problem",
];

/** What became of the run `r`. It is fixed once the run has ended. */
export const OUTCOME_DIGEST: Sql = sha256(fields("r", OUTCOME, ["started_at", "ended_at"]));

const SECTION = [
  "section",
  "step",
  "move",
  "statement",
  "schema",
  "table",
  "table_oid",
  "epoch",
  "action",
  "cause",
  "key",
  "columns",
  "rows",
];
const CHUNK = ["section", "first_row", "rows", "first_key", "last_key", "hash"];

/** Sections of one run: those after `after`, up to and including `last`. */
interface SectionRange {
  run: Sql;
  after: Sql;
  last: Sql;
}

function digestOf(table: Sql, columns: string[], order: Sql, { run, after, last }: SectionRange): Sql {
  return sql`(
    SELECT ${sha256(sql`coalesce(string_agg(${fields("j", columns)}, '' ORDER BY ${order}), '')`)}
    FROM ${table} j
    WHERE j.run_id = ${run} AND j.section > ${after} AND j.section <= ${last})`;
}

export function sectionsDigest(range: SectionRange): Sql {
  return digestOf(sql`setwise.journal_sections`, SECTION, sql`j.section`, range);
}

/** It takes each chunk's stored hash, so it reads no values. */
export function chunksDigest(range: SectionRange): Sql {
  return digestOf(sql`setwise.journal_chunks`, CHUNK, sql`j.section, j.first_row`, range);
}
