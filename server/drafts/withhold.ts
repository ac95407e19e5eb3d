import { findChildKey, findParentKey, tableId } from "../catalog/lookup";
import type { Catalog, ForeignKey, Table } from "../catalog/types";
import { isRefusal } from "../kernel/refusal";
import { unauditedNames } from "../plan/redact";
import type { Children, ColumnComparison, Plan, Setter, SetterValue, Step } from "../plan/types";

function follow(catalog: Catalog, end: "parent" | "child", find: () => ForeignKey): Table | undefined {
  try {
    return catalog.tables.get(tableId(find()[end]));
  } catch (error) {
    if (isRefusal(error)) return undefined;
    throw error;
  }
}

function holdsText(value: SetterValue | ColumnComparison["value"]): boolean {
  if (value === null || value === undefined) return false;
  if (typeof value === "string" || Array.isArray(value)) return true;
  if ("adjust" in value) return value.with?.some((input) => typeof input === "string") ?? false;
  return !("default" in value || "parameter" in value || "column" in value);
}

/**
 * The plan without the values of columns that are not audited. Each leaves a gap, so the plan cannot run until the
 * value is typed again. Where a table cannot be told, and in formulas, a column's name alone decides.
 */
export function withholdUnaudited(plan: Plan, catalog: Catalog): Plan {
  const names = [...unauditedNames(catalog)];
  if (names.length === 0) return plan;
  const mentions = (text: string): boolean =>
    names.some((name) => text.toLowerCase().includes(name.toLowerCase().replaceAll('"', '""')));
  const secret = (table: Table | undefined, name: string): boolean => {
    const column = table?.columns.find((candidate) => candidate.name === name);
    return column ? !column.audited : names.includes(name);
  };

  const visit = (node: unknown, table: Table | undefined): void => {
    if (typeof node !== "object" || node === null) return;
    if ("formula" in node && mentions(String(node.formula))) node.formula = "";
    if ("column" in node && "value" in node) {
      const { column, via = [], value } = node as ColumnComparison;
      const owner = via.reduce((at, key) => at && follow(catalog, "parent", () => findParentKey(at, key)), table);
      if (secret(owner, column) && holdsText(value)) node.value = undefined;
    }
    const over = node as Children & {
      related?: string;
      from?: string;
      of?: string;
      otherwise?: string;
      value?: unknown;
    };
    if (over.of !== undefined && mentions(over.of)) {
      if (!names.includes(over.of)) over.of = "";
      over.otherwise = undefined;
      if ("op" in node) over.value = undefined;
    }
    const name = over.related ?? over.from;
    for (const [key, inner] of Object.entries(node)) {
      const inChild = key === "where" && name !== undefined;
      visit(inner, inChild ? table && follow(catalog, "child", () => findChildKey(table, { ...over, name })) : table);
    }
  };

  const withhold = (step: Step): void => {
    const table = catalog.tables.get(tableId({ schema: step.schema ?? "public", name: step.table }));
    // A formula can take its value from a list in WITH or FROM.
    const feeds = (setter: Setter): boolean => secret(table, setter.column) && holdsText(setter.value);
    const fed = step.action === "update" && step.set.some(feeds);
    if (step.action !== "import" && step.with !== undefined && (fed || mentions(step.with))) step.with = "";
    if (step.action === "update" && step.join && (fed || mentions(`${step.join.from} ${step.join.on}`))) {
      step.join = { from: "", on: "" };
    }
    visit(step, table);
  };

  const copy = structuredClone(plan);
  copy.steps.forEach(withhold);
  return copy;
}
