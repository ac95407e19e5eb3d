import { findChildKey, findParentKey, findTable } from "../catalog/lookup";
import type { Catalog, Table } from "../catalog/types";
import { name as quoted } from "../kernel/fragment";
import { isRefusal, type Problem } from "../kernel/refusal";
import type {
  Aggregate,
  Children,
  ChildValue,
  ColumnValue,
  Filter,
  ImportStep,
  Plan,
  SetterValue,
  Step,
  TableName,
  Test,
} from "../plan/types";
import { stepTable } from "../plan/walk";
import { NamesToday } from "./names-today";

export interface FollowedPlan {
  /** As it was saved, where it cannot be followed. */
  plan: Plan;
  /** Why it cannot be run: a name in it may mean something else now. */
  lost: Problem | null;
  /** The ids of the tables that its steps may be about. */
  tables: string[];
}

/** Rewrites steps in place. */
class Renaming {
  readonly reached: Table[] = [];
  readonly formulas: string[] = [];

  constructor(
    private readonly catalog: Catalog,
    private readonly names: NamesToday,
  ) {}

  private reach(name: TableName): Table {
    const table = findTable(this.catalog, name);
    this.reached.push(table);
    return table;
  }

  /** A foreign key goes by its own name, which a rename leaves alone, or by its column. */
  private key(table: Table, name: string): string {
    return table.foreignKeys.some((key) => key.name === name) ? name : this.names.column(table, name);
  }

  private column(value: ColumnValue, table: Table): void {
    let owner = table;
    value.via &&= value.via.map((then) => {
      const key = this.key(owner, then);
      owner = this.reach(findParentKey(owner, key).parent);
      return key;
    });
    value.column = this.names.column(owner, value.column);
  }

  private children(then: string, how: Children, table: Table): Table {
    const formerly = table.referencedBy
      .map((key) => this.names.formerName(key.child))
      .filter(({ name }) => name === then);
    const schema = how.schema ?? this.names.formerName(table).schema;
    const was = formerly.find((each) => each.schema === schema) ?? (how.schema ? undefined : formerly[0]);
    const now = this.names.table(was ?? { schema, name: then });
    if (how.schema !== undefined || now.schema !== table.schema) how.schema = now.schema;
    const child = this.reach(now);
    how.by &&= this.key(child, how.by);
    findChildKey(table, { ...how, name: child.name });
    if (how.where) this.filter(how.where, child);
    return child;
  }

  private ofChildren(value: Aggregate | ChildValue, table: Table): void {
    const child = this.children(value.from, value, table);
    value.from = child.name;
    if ("child" in value && value.orderBy) value.orderBy = this.names.column(child, value.orderBy);
    if (value.of === undefined) return;
    const column = this.names.column(child, value.of);
    if (child.columns.every(({ name }) => name !== column)) this.formulas.push(value.of);
    else if (column !== value.of) value.of = "child" in value ? column : quoted(column).text;
  }

  private value(value: SetterValue | undefined, table: Table): void {
    if (typeof value !== "object" || value === null) return;
    if ("formula" in value) this.formulas.push(value.formula);
    else if ("from" in value) this.ofChildren(value, table);
    else if ("column" in value) this.column(value, table);
  }

  private filter(filter: Filter, table: Table): void {
    if (filter === "all-rows") return;
    if ("all" in filter) for (const member of filter.all) this.filter(member, table);
    else if ("any" in filter) for (const member of filter.any) this.filter(member, table);
    else if ("not" in filter) this.filter(filter.not, table);
    else if ("related" in filter) filter.related = this.children(filter.related, filter, table).name;
    else if ("duplicates" in filter) {
      filter.duplicates = filter.duplicates.map((name) => this.names.column(table, name));
      filter.orderBy &&= this.names.column(table, filter.orderBy);
    } else for (const value of [filter, (filter as Partial<Test>).value].flat()) this.value(value, table);
  }

  private importStep(step: ImportStep, table: Table): void {
    const today = (name: string): string => this.names.column(table, name);
    step.match &&= step.match.map(today);
    step.columns &&= Object.fromEntries(Object.entries(step.columns).map(([header, name]) => [header, today(name)]));
    step.lookups &&= Object.fromEntries(
      Object.entries(step.lookups).map(([name, by]) => [
        today(name),
        this.names.column(this.reach(findParentKey(table, today(name)).parent), by),
      ]),
    );
  }

  step(step: Step): void {
    const table = this.reach(this.names.table(stepTable(step)));
    step.table = table.name;
    if (table.schema !== (step.schema ?? "public")) step.schema = table.schema;
    if (step.where) this.filter(step.where, table);
    if (step.action === "import") {
      this.importStep(step, table);
      return;
    }
    if (step.with) this.formulas.push(step.with);
    for (const ordering of step.orderBy ?? []) this.column(ordering, table);
    if (step.action === "delete") return;
    if (step.join) this.formulas.push(step.join.from, step.join.on);
    for (const setter of step.set) {
      this.column(setter, table);
      this.value(setter.value, table);
      if (setter.when) this.filter(setter.when, table);
    }
  }
}

/** A plan that was saved in some epoch, under the names that its tables and columns have today. */
export function followRenames(catalog: Catalog, saved: Plan, epoch: number): FollowedPlan {
  const names = new NamesToday(catalog, epoch);
  const tables = saved.steps.flatMap((step) => names.possibleIds(stepTable(step)));
  if (names.unchanged) return { plan: saved, lost: null, tables };
  const plan = structuredClone(saved);
  const renaming = new Renaming(catalog, names);
  try {
    for (const step of plan.steps) renaming.step(step);
    names.requireUnaffected(renaming.formulas.join("\n"), renaming.reached);
    names.requireSameLabels(JSON.stringify(saved.steps), renaming.reached);
    return { plan, lost: null, tables };
  } catch (error) {
    if (!isRefusal(error)) throw error;
    return { plan: saved, lost: error.problem, tables };
  }
}
