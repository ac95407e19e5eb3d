import type { FuncCall } from "libpg-query";
import type { Routine } from "../../catalog/types";
import { FORMULA_FUNCTIONS, type FunctionGroup } from "../../plan/formula-functions";
import { type NameScope, unsteady } from "./name-scope";
import { Fault, nameNodes, namesOf } from "./tree";

const GROUPS = new Map(
  Object.entries(FORMULA_FUNCTIONS).flatMap(([group, names]) => names.map((name) => [name, group as FunctionGroup])),
);

/** Types that look a name up in the system catalogs. `value.regclass` casts, as any type's name does. */
const LOOK_UP = /^reg(class|collation|dictionary|namespace|oper|operator|proc|procedure|role|type)$/;

function notAllowed(name: string, own: boolean): Fault {
  const advice = own ? " An admin can allow the database's own functions under Settings." : "";
  return new Fault("function-not-allowed", `The function ${name} is not allowed in a formula.${advice}`);
}

/** The database's functions that a bare name could call. */
function onPath(name: string, { catalog }: NameScope): Routine[] {
  return (catalog.routines.get(name) ?? []).filter(
    ({ schema }) => schema !== "pg_catalog" && catalog.searchPath.includes(schema),
  );
}

function checkPlace(name: string, kind: FunctionGroup | Routine["kind"], nameScope: NameScope): void {
  if (nameScope.inSubquery) return;
  const what = { aggregate: "works on many rows", window: "works on many rows", set: "gives many rows" }[
    kind as string
  ];
  if (what)
    throw new Fault("formula-not-allowed", `${name} ${what}, and a formula is about one. Put it in a subquery.`);
}

function checkBuiltIn(name: string, group: FunctionGroup, argumentCount: number, nameScope: NameScope): void {
  checkPlace(name, group, nameScope);
  if (group === "chance") unsteady(nameScope, "volatile");
  // With one argument, age counts from today.
  if (group === "clock" || (name === "age" && argumentCount === 1)) unsteady(nameScope, "clock");
}

/** Whether an admin has allowed it. */
function checkOwn(schema: string, name: string, nameScope: NameScope): boolean {
  const allowed = nameScope.catalog.functions.filter((each) => each.schema === schema && each.name === name);
  for (const { steadiness } of allowed) unsteady(nameScope, steadiness);
  if (allowed.length === 0) return false;
  for (const routine of nameScope.catalog.routines.get(name) ?? []) {
    if (routine.schema === schema) checkPlace(name, routine.kind, nameScope);
  }
  return true;
}

/** Adds a schema to the call wherever its bare name could reach a function that is not allowed. */
export function checkCall(call: FuncCall, nameScope: NameScope): void {
  const names = namesOf(call.funcname);
  const name = names.at(-1) ?? "";
  const schema = names.at(-2);
  const group = GROUPS.get(name);
  if (call.over || call.agg_star || call.agg_distinct || call.agg_filter || call.agg_order)
    checkPlace(name, "aggregate", nameScope);
  if (schema !== undefined) {
    if (schema === "pg_catalog" && group) checkBuiltIn(name, group, call.args?.length ?? 0, nameScope);
    else if (!checkOwn(schema, name, nameScope)) throw notAllowed(names.join("."), schema !== "pg_catalog");
    return;
  }
  const rivals = onPath(name, nameScope);
  const barred = rivals.filter((routine) => !checkOwn(routine.schema, name, nameScope));
  if (group) {
    checkBuiltIn(name, group, call.args?.length ?? 0, nameScope);
    // An extension's overload, such as citext's replace, does the same job for its own type.
    if (barred.every((routine) => routine.packaged)) return;
    call.funcname = nameNodes("pg_catalog", name);
    nameScope.findings.shadowed.push({ name, location: call.location });
    return;
  }
  const home = nameScope.catalog.searchPath.find((each) => checkOwn(each, name, nameScope));
  if (home === undefined) throw notAllowed(name, rivals.length > 0);
  call.funcname = nameNodes(home, name);
}

/** `value.name` selects a field or, where there is none, calls `name(value)`. It has to be harmless either way. */
export function checkDotted(name: string, nameScope: NameScope): void {
  if (LOOK_UP.test(name)) throw notAllowed(name, false);
  const group = GROUPS.get(name);
  const builtIn = nameScope.catalog.routines.get(name)?.some(({ schema }) => schema === "pg_catalog");
  if (builtIn && !group) throw notAllowed(name, false);
  // A column called count or age is far likelier than such a call, and PostgreSQL refuses a misplaced aggregate.
  if (builtIn && group === "set") checkPlace(name, group, nameScope);
  if (builtIn && group === "chance") unsteady(nameScope, "volatile");
  for (const routine of onPath(name, nameScope)) {
    if (routine.dotted === "nothing" || (group && routine.packaged)) continue;
    if (!checkOwn(routine.schema, name, nameScope)) throw notAllowed(name, true);
  }
}
