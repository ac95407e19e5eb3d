import { codeOfTrigger } from "../../catalog/function-code";
import { firing, shownLabel, tableId } from "../../catalog/lookup";
import type { Catalog, ForeignKey, Table, Trigger } from "../../catalog/types";
import type { Transaction } from "../../db/transaction";
import { NOTHING } from "../../kernel/fragment";
import type { Action } from "../../plan/types";
import { cascadeOf } from "../../sql/cascade";
import type { Change } from "../../sql/change";

/** Something that a change may do to a table. */
export interface Write {
  table: Table;
  action: Action;
  /** For an update. */
  columns: Set<string>;
  /** In words, what carries it to other rows than the change's own. Null where it stays with those. */
  by: string | null;
  /** The foreign key whose action it is. */
  key?: ForeignKey;
}

/** Whether some rows belong to both tables, as to a partition and its table. */
export function sharesRows(a: Table, b: Table): boolean {
  const above = (table: Table, other: Table): boolean =>
    other.ancestors.some((each) => tableId(each) === tableId(table));
  return a === b || above(a, b) || above(b, a);
}

/** The columns that the `SET` of a statement names. */
function setIn(statement: string, table: Table): Set<string> {
  let list = statement.replace(/^[\s\S]*?\bset\b/, "");
  for (let before = ""; before !== list; ) [before, list] = [list, list.replace(/'[^']*'|\([^()]*\)(?!\s*=)/g, " ")];
  const targets = (list.split(/\b(?:where|returning)\b/)[0] ?? "").replace(/=[^,]*/g, "");
  const words = new Set(targets.match(/[\p{L}\p{N}_$]+/gu));
  const named = (name: string): boolean => words.has(name) || (/[^\p{L}\p{N}_$]/u.test(name) && targets.includes(name));
  return new Set(table.columns.map(({ name }) => name).filter((name) => named(name.toLowerCase())));
}

/** What the source of a trigger, fired by `cause`, says that it does to one table. */
function writesInCode(code: string, trigger: Trigger, cause: Write, table: Table): Write[] {
  const by = `the trigger ${trigger.name} on ${shownLabel(cause.table)}`;
  const spelt = (name: string): string => name.toLowerCase().replace(/[$()*+.?[\\\]^{|}]/g, "\\$&");
  const writing = new RegExp(
    String.raw`\b(into|delete\s+from|truncate|update)\s+(table\s+|only\s+)?(\S+\.)?${spelt(table.name)}(?![\w$.])`,
  );
  const statements = code.toLowerCase().replaceAll('"', "").split(";");
  return statements.flatMap((whole): Write[] => {
    const at = whole.search(writing);
    if (at < 0) return [];
    const statement = whole.slice(at);
    const ownRow = (column: string): boolean =>
      new RegExp(
        String.raw`\bwhere\b(?![\s\S]*\bor\b)[\s\S]*\b${spelt(column)}\s*=\s*(new|old)\.${spelt(column)}\b`,
      ).test(statement);
    const stays = table === cause.table && table.key.length > 0 && table.key.every(ownRow);
    const actions = { insert: /^into\b/, update: /\bset\b/, delete: /\b(delete|truncate)\b/ };
    return (["insert", "update", "delete"] as const)
      .filter((action) => actions[action].test(statement))
      .map((action) => ({
        table,
        action,
        columns: action === "update" ? setIn(statement, table) : new Set(),
        by: stays && action === "update" ? cause.by : by,
      }));
  });
}

/** With the columns that `BEFORE` triggers and generation then alter. */
function widened(write: Write): Write {
  if (write.action !== "update") return write;
  const columns = new Set(write.columns);
  for (const { assigns } of firing(write.table, "update", write.columns)) for (const name of assigns) columns.add(name);
  for (const { name, generatedFrom } of write.table.columns)
    if (generatedFrom.some((each) => columns.has(each))) columns.add(name);
  return { ...write, columns };
}

function cascadesOf(catalog: Catalog, change: Change, { table, action, columns }: Write): Write[] {
  const assignments = table.columns
    .filter(({ name }) => columns.has(name))
    .map((column) => ({ column, value: NOTHING, steadiness: "constant" as const }));
  return cascadeOf(catalog, [{ ...change, table, action, assignments }]).edges.flatMap(({ key, child, written, to }) =>
    to
      ? [{ table: child, action: to.operation, columns: new Set(written), by: `the foreign key ${key.name}`, key }]
      : [],
  );
}

/** All that a change may write: itself, through foreign keys and through triggers. With `opaque` there may be more. */
export async function foreseenWrites(
  tx: Transaction,
  catalog: Catalog,
  change: Change,
): Promise<{ writes: Write[]; opaque: boolean }> {
  const writes = new Map<string, Write>();
  const add = (found: Write): void => {
    const write = widened(found);
    const id = JSON.stringify([write.table.oid, write.action, [...write.columns].sort(), write.by]);
    if (!writes.has(id)) writes.set(id, write);
  };
  const columns = new Set(change.assignments.map(({ column }) => column.name));
  add({ table: change.table, action: change.action, columns, by: null });
  const codes = new Map<Trigger, string>();
  let opaque = false;
  // A map's iterator goes on to what is added meanwhile.
  for (const write of writes.values()) {
    if (!write.key) for (const cascaded of cascadesOf(catalog, change, write)) add(cascaded);
    opaque ||= write.table.hasRules;
    const movesRows = write.action === "update" && write.table.kind === "partitioned";
    for (const trigger of movesRows ? write.table.triggers : firing(write.table, write.action, write.columns)) {
      const names = new Set(trigger.writes.map((name) => name.split(".").at(-1)?.toLowerCase()));
      const tables = [...catalog.tables.values()].filter(({ name }) => names.has(name.toLowerCase()));
      opaque ||= trigger.opaque || tables.some(({ kind }) => kind === "view");
      if (tables.length === 0) continue;
      const code = codes.get(trigger) ?? (await codeOfTrigger(tx, write.table, trigger));
      codes.set(trigger, code);
      for (const table of tables) for (const more of writesInCode(code, trigger, write, table)) add(more);
    }
  }
  return { writes: [...writes.values()], opaque };
}
