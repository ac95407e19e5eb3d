import { findChildKey, findColumn, findParentKey, findTable } from "../catalog/lookup";
import type { Catalog, Column, Table } from "../catalog/types";
import { isRefusal, type PlanPath } from "../kernel/refusal";
import { ADJUSTERS, type AdjusterInput } from "../plan/adjusters";
import { OPERATORS, type Operator, operatorLabel } from "../plan/operators";
import type { Children, Filter, ParameterValue, Plan, SetterValue, Test } from "../plan/types";
import { stepTable } from "../plan/walk";

/** A place in a plan that holds a literal or a parameter. */
export interface Slot {
  path: PlanPath;
  value: string | ParameterValue;
  /** What a form would call it: "price is more than". */
  label: string;
  /** A word for a parameter's name. */
  stem: string;
  /** The type that a parameter here has. */
  type: string;
  /** The column whose editor suits it. */
  editor?: { table: Table; column: Column; operand?: Operator["operand"] };
}

type Meaning = Omit<Slot, "path" | "value">;

const INPUT_TYPES: Partial<Record<AdjusterInput["kind"], string>> = {
  number: "numeric",
  integer: "integer",
  interval: "interval",
  json: "jsonb",
};

function ofColumn(table: Table, column: Column, label: string, operand?: Operator["operand"]): Meaning {
  const type = operand === "interval" ? operand : operand ? (column.type.element?.base ?? "text") : column.type.base;
  return { label, stem: column.name, type, editor: { table, column, operand } };
}

class Slots {
  readonly found: Slot[] = [];

  constructor(private readonly catalog: Catalog) {}

  value(value: SetterValue | undefined, table: Table, path: PlanPath, meaning: Meaning): void {
    if (value === undefined || value === null) return;
    if (typeof value === "string" || "parameter" in value) this.found.push({ path, value, ...meaning });
    else if ("from" in value) this.children(value.from, value, table, path);
  }

  children(name: string, how: Children, table: Table, path: PlanPath): void {
    if (!how.where) return;
    this.filter(how.where, findTable(this.catalog, findChildKey(table, { ...how, name }).child), [...path, "where"]);
  }

  test({ op, value }: Test, table: Table, path: PlanPath, meaning: Meaning): void {
    if (!Array.isArray(value)) this.value(value, table, [...path, "value"], meaning);
    else {
      for (const [index, item] of value.entries()) {
        const end = op === "between" ? [" (low)", " (high)"][index] : "";
        // A pasted list is no field of a short form.
        if (typeof item === "string" && op !== "between" && value.length > 1) continue;
        this.value(item, table, [...path, "value", index], { ...meaning, label: meaning.label + end });
      }
    }
  }

  filter(filter: Filter, table: Table, path: PlanPath): void {
    if (filter === "all-rows") return;
    if ("all" in filter || "any" in filter) {
      const [field, members] = "all" in filter ? ["all", filter.all] : ["any", filter.any];
      for (const [index, member] of members.entries()) this.filter(member, table, [...path, field, index]);
    } else if ("not" in filter) this.filter(filter.not, table, [...path, "not"]);
    else if ("related" in filter) this.children(filter.related, filter, table, path);
    else if ("aggregate" in filter) {
      this.children(filter.from, filter, table, path);
      const label = `${filter.aggregate} of ${filter.of ?? filter.from} ${operatorLabel(filter.op)}`;
      const type =
        OPERATORS[filter.op].operand === "interval"
          ? "interval"
          : /min|max/.test(filter.aggregate)
            ? "text"
            : "numeric";
      this.test(filter, table, path, { label, stem: filter.aggregate, type });
    } else if ("column" in filter) {
      const owner = (filter.via ?? []).reduce(
        (at, key) => findTable(this.catalog, findParentKey(at, key).parent),
        table,
      );
      const column = findColumn(owner, filter.column);
      const subject = [...(filter.via?.length ? [owner.name] : []), column.name, ...(filter.path ?? [])].join(" › ");
      const label = `${subject} ${operatorLabel(filter.op, column.type.family)}`;
      const inJson = { label, stem: filter.path?.at(-1) ?? column.name, type: "text" };
      this.test(
        filter,
        table,
        path,
        filter.path ? inJson : ofColumn(owner, column, label, OPERATORS[filter.op].operand),
      );
    }
  }

  setter(name: string, value: SetterValue, table: Table, path: PlanPath): void {
    const column = findColumn(table, name);
    if (typeof value !== "object" || value === null || !("adjust" in value)) {
      this.value(value, table, path, ofColumn(table, column, `New ${name}`));
      return;
    }
    const { label, inputs } = ADJUSTERS[value.adjust];
    for (const [index, input] of inputs.entries()) {
      const words = `${name}: ${inputs.length > 1 ? input.label : label}`;
      const plain = { label: words, stem: input.label, type: INPUT_TYPES[input.kind] ?? "text" };
      const meaning = input.kind === "element" ? ofColumn(table, column, words, "element") : plain;
      this.value(value.with?.[index], table, [...path, "with", index], meaning);
    }
  }
}

/** In the order of the plan. A step that no longer fits the schema gives only those before its fault. */
export function slotsOf(plan: Plan, catalog: Catalog): Slot[] {
  const slots = new Slots(catalog);
  for (const [index, step] of plan.steps.entries()) {
    try {
      const table = findTable(catalog, stepTable(step));
      if (step.where) slots.filter(step.where, table, ["steps", index, "where"]);
      for (const [at, { column, value, when, enabled }] of (step.action === "update" ? step.set : []).entries()) {
        if (enabled === false) continue;
        if (when) slots.filter(when, table, ["steps", index, "set", at, "when"]);
        slots.setter(column, value, table, ["steps", index, "set", at, "value"]);
      }
    } catch (error) {
      if (!isRefusal(error)) throw error;
    }
  }
  return slots.found;
}
