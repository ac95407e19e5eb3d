import type { Plan, UpdateStep } from "./types";
import { planNodes } from "./walk";
import type { Work } from "./work";

/** What this needs of the catalog. */
interface AuditRules {
  tables: ReadonlyMap<string, { columns: { name: string; audited: boolean }[] }>;
}

export const NOT_AUDITED = "(not audited)";

/** The fields of a filter, a setter or a value that name things, and so hold no value. */
const NAMING = new Set([
  "column",
  "via",
  "op",
  "adjust",
  "aggregate",
  "child",
  "from",
  "by",
  "schema",
  "related",
  "has",
]);

/** Every column name that is not audited in some table. Going by name alone errs on the side of not storing. */
export function unauditedNames(catalog: AuditRules): Set<string> {
  const columns = [...catalog.tables.values()].flatMap((table) => table.columns);
  return new Set(columns.filter((column) => !column.audited).map((column) => column.name));
}

/** Whether SQL that a person wrote may hold a value of one of those columns. */
export function holdsSecret(text: string, names: ReadonlySet<string>): boolean {
  const lower = text.toLowerCase();
  return /['$\d]/.test(text) && [...names].some((name) => lower.includes(name.toLowerCase()));
}

/** Every column that a plan names, and the empty name, which any formula holds. */
function allNames(plan: Plan): Set<string> {
  const named = [...planNodes(plan)].flatMap(({ node }) => Reflect.get(node, "column") ?? Reflect.get(node, "of"));
  return new Set(["", ...named.filter((name) => typeof name === "string")]);
}

/**
 * The work with every value that is set on, or compared with, a column that is not audited taken out. Without a
 * catalog, any column may be one.
 */
export function redactWork(work: Work, catalog: AuditRules | null): { work: Work; redacted: boolean } {
  if (work.kind !== "plan") return { work, redacted: false };
  const names = catalog ? unauditedNames(catalog) : allNames(work.plan);
  if (names.size === 0) return { work, redacted: false };
  const copy = structuredClone(work);
  let redacted = false;
  const blank = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(blank);
    if (typeof value === "string") {
      redacted = true;
      return NOT_AUDITED;
    }
    if (typeof value !== "object" || value === null) return value;
    if ("parameter" in value) {
      const name = String(value.parameter);
      if (copy.parameters && Object.hasOwn(copy.parameters, name)) copy.parameters[name] = String(blank(""));
      return value;
    }
    if ("formula" in value && !/['$]/.test(String(value.formula)) && /[a-z]/i.test(String(value.formula))) return value;
    const kept = (field: string): boolean => NAMING.has(field) || field === "where";
    return Object.fromEntries(Object.entries(value).map(([field, item]) => [field, kept(field) ? item : blank(item)]));
  };
  for (const { node } of planNodes(copy.plan)) {
    const fields = node as Record<string, unknown>;
    const subject = fields.column ?? fields.of;
    if (typeof subject === "string" && names.has(subject) && "value" in fields) fields.value = blank(fields.value);
    if ("set" in node && (node as UpdateStep).set.some(({ column }) => names.has(column))) {
      // What a statement joins may be the very values that it gives to such a column.
      const step = node as UpdateStep;
      if (step.with) step.with = String(blank(step.with));
      if (step.join) step.join.from = String(blank(step.join.from));
    }
    for (const field of ["formula", "of", "with", "on", "from"]) {
      const text = fields[field];
      if (typeof text === "string" && !names.has(text) && holdsSecret(text, names)) fields[field] = blank(text);
    }
  }
  return redacted ? { work: copy, redacted } : { work, redacted };
}
