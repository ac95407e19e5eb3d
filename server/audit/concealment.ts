import { loadCatalog } from "../catalog/load";
import { tableId } from "../catalog/lookup";
import type { Catalog } from "../catalog/types";
import { tableRules } from "../db/schema/rules";
import type { Transaction } from "../db/transaction";
import type { TableName } from "../plan/types";
import { join, literal, type Sql, sql } from "../sql/fragment";

/** A table with something to conceal. */
interface Secret extends TableName {
  oid: number;
  hidden: boolean;
  masked: { name: string; number: number }[];
}

/** Today's rules, as they bear on old runs. */
export interface Concealment {
  catalog: Catalog;
  secrets: Secret[];
}

/** The catalog forgets what was dropped or renamed, and the journal does not, so the rules are read as well. */
export async function loadConcealment(tx: Transaction): Promise<Concealment> {
  const catalog = await loadCatalog(tx);
  const current = [...catalog.tables.values()].map(({ schema, name, oid, access, columns }) => ({
    schema,
    name,
    oid,
    access,
    columns,
  }));
  const ruled = (await tx.orm.select().from(tableRules)).map((rule) => ({
    ...rule,
    name: rule.table,
    oid: rule.tableOid,
  }));
  const secrets = [...current, ...ruled].flatMap(({ schema, name, oid, access, columns }) => {
    const masked = columns.filter((column) => column.masked);
    return access === "hidden" || masked.length > 0 ? [{ schema, name, oid, hidden: access === "hidden", masked }] : [];
  });
  return { catalog, secrets };
}

export function secretsOf({ secrets }: Concealment, table: TableName, oid?: number): Secret[] {
  return secrets.filter((secret) => secret.oid === oid || tableId(secret) === tableId(table));
}

export function isHidden(concealment: Concealment, table: TableName, oid?: number): boolean {
  return secretsOf(concealment, table, oid).some((secret) => secret.hidden);
}

/** A pattern for a name that both JavaScript and PostgreSQL read, whatever escapes SQL or JSON put into the name. */
function namePattern(name: string): string {
  const escaped = name.replace(/[$()*+.?[\]^{|}]/g, "\\$&").replace(/["\\\t\n\r]/g, "(.|\\n){1,8}");
  return `(^|\\W|\\\\n)${escaped}($|\\W)`;
}

export function mentionsHidden({ secrets }: Concealment, text: string): boolean {
  return secrets.some((secret) => secret.hidden && new RegExp(namePattern(secret.name), "i").test(text));
}

/** Holds where the run `r` is not on a hidden table. Such a run is left out everywhere, as the table is. */
export function isVisibleRun({ secrets }: Concealment): Sql {
  const hidden = secrets.filter((secret) => secret.hidden);
  if (hidden.length === 0) return sql`true`;
  const names = hidden.map(({ schema, name }) => sql`${literal(JSON.stringify([{ schema, name }]))}::jsonb`);
  return sql`NOT r.tables @> ANY (ARRAY[${names}]) AND NOT EXISTS (
    SELECT FROM setwise.journal_sections
    WHERE run_id = r.id AND cause = 'step' AND table_oid IN (${hidden.map(({ oid }) => sql`${oid}`)}))`;
}

/**
 * Holds where the plan or the SQL of the run `r` may quote something that is concealed now. It goes by names, and
 * errs on the side of withholding.
 */
export function quotesSecret({ secrets }: Concealment): Sql {
  const text = sql`(r.work::text || r.sql::text || r.tables::text)`;
  const names = (...some: string[]): Sql => sql`${text} ~* ${literal(some.map(namePattern).join("|"))}`;
  const tests = secrets.map(({ name, oid, hidden, masked }) => {
    if (hidden) return names(name);
    const journalled = sql`SELECT FROM setwise.journal_sections WHERE run_id = r.id AND table_oid = ${oid}`;
    const set = masked.map(
      ({ number }) => sql`columns @> '[{"number": ${number}, "set": true}]' OR key @> '[{"number": ${number}}]'`,
    );
    return sql`(${names(...masked.map((column) => column.name))} AND (${names(name)} OR EXISTS (${journalled})))
      OR EXISTS (${journalled} AND (${join(set, " OR ")}))`;
  });
  return sql`(${join([sql`false`, ...tests], " OR ")})`;
}

export const WITHHELD_SUMMARY = "Its plan is withheld, since it names a masked column or a hidden table.";
