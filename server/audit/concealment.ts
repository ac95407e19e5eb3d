import { nameFromId } from "../catalog/follow-names";
import { loadCatalog } from "../catalog/load";
import { tableId } from "../catalog/lookup";
import { reachOfRules } from "../catalog/rule-reach";
import type { Catalog } from "../catalog/types";
import type { Transaction } from "../db/transaction";
import { join, literal, type Sql, sql } from "../kernel/fragment";
import type { TableName } from "../plan/types";
import { formerColumns, formerNames, sectionsOf } from "./past-names";

/** A table with something to conceal, by its name today or its last. */
interface Secret {
  id: string;
  /** That name, and those that it had and no table has now. */
  names: TableName[];
  hidden: boolean;
  /** Columns by their names today or their last. */
  masked: Set<string>;
  /** Those, and the names that they had. */
  maskedNames: string[];
}

/** Today's rules, as they bear on old runs. */
export interface Concealment {
  catalog: Catalog;
  secrets: Secret[];
}

/** The catalog forgets what was dropped, and the journal does not, so the rules are read as well. */
function secretsIn(catalog: Catalog): Secret[] {
  const found = new Map<string, Pick<Secret, "hidden" | "masked">>();
  const add = (id: string, hidden: boolean, masked: string[]): void => {
    if (!hidden && masked.length === 0) return;
    const known = found.get(id);
    found.set(id, {
      hidden: hidden || (known?.hidden ?? false),
      masked: new Set([...(known?.masked ?? []), ...masked]),
    });
  };
  for (const [id, { access, columns }] of catalog.tables)
    add(
      id,
      access === "hidden",
      columns.flatMap(({ name, masked }) => (masked ? name : [])),
    );
  for (const { rule, names, columns } of reachOfRules(catalog)) {
    const masked = columns.flatMap((column) => (column.rule.masked ? [...column.names.keys()] : []));
    for (const id of names.keys()) add(id, rule.access === "hidden", masked);
  }
  return [...found].map(([id, { hidden, masked }]) => ({
    id,
    names: [id, ...formerNames(catalog, id, "possible").filter((former) => !catalog.tables.has(former))].map(
      nameFromId,
    ),
    hidden,
    masked,
    maskedNames: [...new Set([...masked, ...formerColumns(catalog, id, masked)])],
  }));
}

const concealments = new WeakMap<Catalog, Concealment>();

export async function loadConcealment(tx: Transaction): Promise<Concealment> {
  const catalog = await loadCatalog(tx);
  const concealment = concealments.get(catalog) ?? { catalog, secrets: secretsIn(catalog) };
  concealments.set(catalog, concealment);
  return concealment;
}

export function secretsOf({ secrets }: Concealment, table: TableName): Secret[] {
  return secrets.filter(({ names }) => names.some((name) => tableId(name) === tableId(table)));
}

export function isHidden(concealment: Concealment, table: TableName): boolean {
  return secretsOf(concealment, table).some((secret) => secret.hidden);
}

/** A pattern for a name that both JavaScript and PostgreSQL read, whatever escapes SQL or JSON put into the name. */
function namePattern(name: string): string {
  const escaped = name.replace(/[$()*+.?[\]^{|}]/g, "\\$&").replace(/["\\\t\n\r]/g, "(.|\\n){1,8}");
  return `(^|\\W|\\\\n)${escaped}($|\\W)`;
}

export function mentionsHidden({ secrets }: Concealment, text: string): boolean {
  return secrets.some(
    ({ hidden, names }) => hidden && names.some(({ name }) => new RegExp(namePattern(name), "i").test(text)),
  );
}

/** Holds where the run `r` is not on a hidden table. Such a run is left out everywhere, as the table is. */
export function isVisibleRun({ catalog, secrets }: Concealment): Sql {
  const hidden = secrets.filter((secret) => secret.hidden);
  if (hidden.length === 0) return sql`true`;
  const names = hidden.flatMap((secret) => secret.names).map((name) => sql`${literal(JSON.stringify([name]))}::jsonb`);
  const ids = hidden.map(({ id }) => id);
  return sql`NOT r.tables @> ANY (ARRAY[${names}]) AND NOT EXISTS (
    SELECT FROM setwise.journal_sections s
    WHERE s.run_id = r.id AND s.cause = 'step' AND ${sectionsOf(catalog, ids, "possible")})`;
}

/**
 * Holds where the plan or the SQL of the run `r` may quote something that is concealed now. It goes by names, and
 * errs on the side of withholding.
 */
export function quotesSecret({ catalog, secrets }: Concealment): Sql {
  const text = sql`(r.work::text || r.sql::text || r.tables::text)`;
  const names = (...some: string[]): Sql => sql`${text} ~* ${literal(some.map(namePattern).join("|"))}`;
  const tests = secrets.map(({ id, hidden, maskedNames, ...secret }) => {
    const table = names(...secret.names.map(({ name }) => name));
    if (hidden) return table;
    const journalled = sql`SELECT FROM setwise.journal_sections s WHERE s.run_id = r.id AND ${sectionsOf(catalog, [id], "possible")}`;
    const set = maskedNames.map(
      (name) =>
        sql`s.columns @> ${literal(JSON.stringify([{ name, set: true }]))} OR s.key @> ${literal(JSON.stringify([{ name }]))}`,
    );
    return sql`(${names(...maskedNames)} AND (${table} OR EXISTS (${journalled})))
      OR EXISTS (${journalled} AND (${join(set, " OR ")}))`;
  });
  return sql`(${join([sql`false`, ...tests], " OR ")})`;
}

export const WITHHELD_SUMMARY = "Its plan is withheld, since it names a masked column or a hidden table.";
