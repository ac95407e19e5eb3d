import type { Column, ForeignKey, Table } from "@/server/catalog/types";
import type { Children } from "@/server/plan/types";

export function columnOf(table: Table | undefined, name: string | undefined): Column | undefined {
  return table?.columns.find((column) => column.name === name);
}

export function whyUnreadable(column: Column): string | null {
  return column.masked ? "masked" : null;
}

function keyNamed(keys: ForeignKey[], name: string): ForeignKey | undefined {
  return (
    keys.find((key) => key.name === name) ?? keys.find((key) => key.columns.length === 1 && key.columns[0] === name)
  );
}

/** A key's column where that tells it from `others`: a constraint's name may differ in the next database. */
function nameOfKey(key: ForeignKey, others: ForeignKey[]): string {
  const [column = key.name, second] = key.columns;
  const shared = others.some((other) => other.name !== key.name && other.columns.join() === column);
  return second !== undefined || shared ? key.name : column;
}

export function parentKey(table: Table, name: string): ForeignKey | undefined {
  return keyNamed(table.foreignKeys, name);
}

export function viaName(table: Table, key: ForeignKey): string {
  return nameOfKey(key, table.foreignKeys);
}

/** Partitions repeat their table's keys under other names. */
export function childKeys(table: Table): ForeignKey[] {
  return [...new Map(table.referencedBy.map((key) => [JSON.stringify([key.child, key.columns]), key])).values()];
}

export function childKey(table: Table, name: string, { schema, by }: Children): ForeignKey | undefined {
  const anywhere = table.referencedBy.filter((key) => key.child.name === name);
  const inSchema = anywhere.filter((key) => key.child.schema === (schema ?? table.schema));
  const keys = schema !== undefined || inSchema.length > 0 ? inSchema : anywhere;
  return by === undefined ? keys[0] : keyNamed(keys, by);
}

/** How a plan names the children that `key` leads to. */
export function childrenBy(table: Table, key: ForeignKey): Children {
  const { schema, name } = key.child;
  const rivals = childKeys(table).filter(({ child }) => child.schema === schema && child.name === name);
  return {
    ...(schema === table.schema ? {} : { schema }),
    ...(rivals.length > 1 ? { by: nameOfKey(key, rivals) } : {}),
  };
}

const NAME = String.raw`[\p{L}_][\p{L}\p{N}_]*|"(?:[^"]|"")+"`;
const PRODUCT = new RegExp(String.raw`^(${NAME})(?: \* (${NAME}))?$`, "u");

/** The one or two columns whose product an aggregate's `of` is, or null where it is any other formula. */
export function factorsOf(of: string, child: Table): string[] | null {
  if (of === "") return [];
  if (columnOf(child, of)) return [of];
  const names = PRODUCT.exec(of)?.slice(1).filter(Boolean) ?? [];
  const factors = names.map((name) => (name[0] === '"' ? name.slice(1, -1).replaceAll('""', '"') : name.toLowerCase()));
  return factors.length > 0 && factors.every((name) => columnOf(child, name)) ? factors : null;
}

export function productOf(factors: string[]): string {
  const [only] = factors;
  if (factors.length === 1 && only !== undefined && /^[a-z_][a-z0-9_]*$/.test(only)) return only;
  return factors.map((name) => `"${name.replaceAll('"', '""')}"`).join(" * ");
}
