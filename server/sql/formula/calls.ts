import type { FuncCall } from "libpg-query";
import type { Routine } from "../../catalog/types";
import { FORMULA_FUNCTIONS, type FunctionGroup } from "../../plan/formula-functions";
import { type Reach, unsteady } from "./name-scope";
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
function onPath(name: string, { catalog }: Reach): Routine[] {
  return (catalog.routines.get(name) ?? []).filter(
    ({ schema }) => schema !== "pg_catalog" && catalog.searchPath.includes(schema),
  );
}

function checkPlace(name: string, kind: FunctionGroup | Routine["kind"], reach: Reach): void {
  if (reach.inSubquery) return;
  const what = { aggregate: "works on many rows", window: "works on many rows", set: "gives many rows" }[
    kind as string
  ];
  if (what)
    throw new Fault("formula-not-allowed", `${name} ${what}, and a formula is about one. Put it in a subquery.`);
}

function checkBuiltIn(name: string, group: FunctionGroup, argumentCount: number, reach: Reach): void {
  checkPlace(name, group, reach);
  if (group === "chance") unsteady(reach, "volatile");
  // With one argument, age counts from today.
  if (group === "clock" || (name === "age" && argumentCount === 1)) unsteady(reach, "clock");
}

/** Whether an admin has allowed it. */
function checkOwn(schema: string, name: string, reach: Reach): boolean {
  const allowed = reach.catalog.functions.filter((each) => each.schema === schema && each.name === name);
  for (const { steadiness } of allowed) unsteady(reach, steadiness);
  if (allowed.length === 0) return false;
  for (const routine of reach.catalog.routines.get(name) ?? []) {
    if (routine.schema === schema) checkPlace(name, routine.kind, reach);
  }
  return true;
}

/** Adds a schema to the call wherever its bare name could reach a function that is not allowed. */
export function checkCall(call: FuncCall, reach: Reach): void {
  const names = namesOf(call.funcname);
  const name = names.at(-1) ?? "";
  const schema = names.at(-2);
  const group = GROUPS.get(name);
  if (call.over || call.agg_star || call.agg_distinct || call.agg_filter || call.agg_order)
    checkPlace(name, "aggregate", reach);
  if (schema !== undefined) {
    if (schema === "pg_catalog" && group) checkBuiltIn(name, group, call.args?.length ?? 0, reach);
    else if (!checkOwn(schema, name, reach)) throw notAllowed(names.join("."), schema !== "pg_catalog");
    return;
  }
  const rivals = onPath(name, reach);
  const barred = rivals.filter((routine) => !checkOwn(routine.schema, name, reach));
  if (group) {
    checkBuiltIn(name, group, call.args?.length ?? 0, reach);
    // An extension's overload, such as citext's replace, does the same job for its own type.
    if (barred.every((routine) => routine.packaged)) return;
    call.funcname = nameNodes("pg_catalog", name);
    reach.findings.shadowed.push({ name, location: call.location });
    return;
  }
  const home = reach.catalog.searchPath.find((each) => checkOwn(each, name, reach));
  if (home === undefined) throw notAllowed(name, rivals.length > 0);
  call.funcname = nameNodes(home, name);
}

/** `value.name` selects a field or, where there is none, calls `name(value)`. It has to be harmless either way. */
export function checkDotted(name: string, reach: Reach): void {
  if (LOOK_UP.test(name)) throw notAllowed(name, false);
  const group = GROUPS.get(name);
  const builtIn = reach.catalog.routines.get(name)?.some(({ schema }) => schema === "pg_catalog");
  if (builtIn && !group) throw notAllowed(name, false);
  // A column called count or age is far likelier than such a call, and PostgreSQL refuses a misplaced aggregate.
  if (builtIn && group === "set") checkPlace(name, group, reach);
  if (builtIn && group === "chance") unsteady(reach, "volatile");
  for (const routine of onPath(name, reach)) {
    if (routine.dotted === "nothing" || (group && routine.packaged)) continue;
    if (!checkOwn(routine.schema, name, reach)) throw notAllowed(name, true);
  }
}
