import type { Transaction } from "../db/transaction";
import { literal, sql, textArray } from "../kernel/fragment";
import type { Table, Trigger } from "./types";

const NAME = String.raw`(?:"[^"]+"|[\p{L}\p{N}_$]+)`;
const CALL = new RegExp(String.raw`(${NAME})\s*\(`, "gu");
const SOURCE = new RegExp(
  String.raw`(?:\b(?:from|join|table|only|using)\b|,)(?=[\s(]*(?:${NAME}\s*\.\s*)?(${NAME}))`,
  "giu",
);

function named(code: string, pattern: RegExp): string[] {
  return [...code.matchAll(pattern)].map(([, name = ""]) => name.replaceAll('"', "").toLowerCase());
}

/** In small letters, every name that stands where a table that is read could. */
export function namesRead(code: string): Set<string> {
  return new Set(named(code, SOURCE));
}

/** The source of the database's functions of these names, and of all that they, or these views, go on to call. */
export async function codeBehind(tx: Transaction, functions: string[], views: string[] = []): Promise<string> {
  const asked = { functions: new Set<string>(), views: new Set<string>() };
  const fresh = (names: string[], known: Set<string>): string[] =>
    names.map((name) => name.toLowerCase()).filter((name) => !known.has(name) && known.add(name));
  const sources: string[] = [];
  let [calls, reads] = [fresh(functions, asked.functions), fresh(views, asked.views)];
  while (calls.length + reads.length > 0) {
    const rows = await tx.rows(sql`
      SELECT coalesce(pg_get_function_sqlbody(p.oid), p.prosrc), true
      FROM pg_catalog.pg_proc p JOIN pg_catalog.pg_language l ON l.oid = p.prolang
      WHERE p.oid >= 16384 AND l.lanname NOT IN ('c', 'internal') AND p.pronamespace <> 'setwise'::regnamespace
        AND lower(p.proname::text) = ANY (${textArray(calls)})
      UNION ALL
      SELECT pg_get_viewdef(oid), false FROM pg_catalog.pg_class
      WHERE oid >= 16384 AND relkind = 'v' AND lower(relname::text) = ANY (${textArray(reads)})`);
    const texts = rows.map(([text]) => (text ?? "").replace(/--.*|\/\*[\s\S]*?\*\//g, " "));
    sources.push(...texts.filter((_, at) => rows[at]?.[1] === "t"));
    const code = texts.join(";");
    [calls, reads] = [fresh(named(code, CALL), asked.functions), fresh(named(code, SOURCE), asked.views)];
  }
  return sources.join(";\n");
}

/** The same for a trigger, which may be that of a partition. */
export async function codeOfTrigger(tx: Transaction, table: Table, trigger: Trigger): Promise<string> {
  const rows = await tx.rows(sql`
    SELECT DISTINCT p.proname FROM pg_catalog.pg_trigger g JOIN pg_catalog.pg_proc p ON p.oid = g.tgfoid
    WHERE g.tgname::text = ${literal(trigger.name)}
      AND coalesce(pg_partition_root(g.tgrelid)::oid, g.tgrelid) = coalesce(pg_partition_root(${table.oid})::oid, ${table.oid})`);
  return codeBehind(tx, rows.map(String));
}
