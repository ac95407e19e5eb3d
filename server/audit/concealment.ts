import { loadCatalog } from "../catalog/load";
import { tableId } from "../catalog/lookup";
import type { Catalog } from "../catalog/types";
import type { Section } from "../db/schema/journal";
import { tableRules } from "../db/schema/rules";
import type { Transaction } from "../db/transaction";
import { join, literal, type Sql, sql } from "../kernel/fragment";
import type { TableName } from "../plan/types";

/** A table with something to conceal. */
interface Secret extends TableName {
  oid: number;
  /** In which `oid` holds. A rule does not say, so its oid counts in all. */
  epoch: number | null;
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
  const current = [...catalog.tables.values()].map((table) => ({ ...table, epoch: catalog.epoch }));
  const ruled = (await tx.orm.select().from(tableRules)).map((rule) => ({
    ...rule,
    name: rule.table,
    oid: rule.tableOid,
    epoch: null,
  }));
  const secrets = [...current, ...ruled].flatMap(({ schema, name, oid, epoch, access, columns }) => {
    const masked = columns.filter((column) => column.masked);
    const hidden = access === "hidden";
    return hidden || masked.length > 0 ? [{ schema, name, oid, epoch, hidden, masked }] : [];
  });
  return { catalog, secrets };
}

type Place = Pick<Section, "tableOid" | "epoch">;

export function secretsOf({ secrets }: Concealment, table: TableName, place?: Place): Secret[] {
  const same = ({ oid, epoch }: Secret): boolean => oid === place?.tableOid && (epoch ?? place.epoch) === place.epoch;
  return secrets.filter((secret) => same(secret) || tableId(secret) === tableId(table));
}

export function isHidden(concealment: Concealment, table: TableName, place?: Place): boolean {
  return secretsOf(concealment, table, place).some((secret) => secret.hidden);
}

function sectionsOf({ oid, epoch }: Secret): Sql {
  return epoch === null ? sql`table_oid = ${oid}` : sql`(epoch, table_oid) = (${epoch}, ${oid})`;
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
    WHERE run_id = r.id AND cause = 'step' AND (${join(hidden.map(sectionsOf), " OR ")}))`;
}

/**
 * Holds where the plan or the SQL of the run `r` may quote something that is concealed now. It goes by names, and
 * errs on the side of withholding.
 */
export function quotesSecret({ secrets }: Concealment): Sql {
  const text = sql`(r.work::text || r.sql::text || r.tables::text)`;
  const names = (...some: string[]): Sql => sql`${text} ~* ${literal(some.map(namePattern).join("|"))}`;
  const tests = secrets.map((secret) => {
    const { name, hidden, masked } = secret;
    if (hidden) return names(name);
    const journalled = sql`SELECT FROM setwise.journal_sections WHERE run_id = r.id AND ${sectionsOf(secret)}`;
    const set = masked.map(
      ({ number }) => sql`columns @> '[{"number": ${number}, "set": true}]' OR key @> '[{"number": ${number}}]'`,
    );
    return sql`(${names(...masked.map((column) => column.name))} AND (${names(name)} OR EXISTS (${journalled})))
      OR EXISTS (${journalled} AND (${join(set, " OR ")}))`;
  });
  return sql`(${join([sql`false`, ...tests], " OR ")})`;
}

export const WITHHELD_SUMMARY = "Its plan is withheld, since it names a masked column or a hidden table.";
