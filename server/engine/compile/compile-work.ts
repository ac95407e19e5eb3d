import { loadExpressions } from "../../catalog/expressions";
import { seemsToWrite } from "../../catalog/lookup";
import type { Catalog, Table } from "../../catalog/types";
import { savepoint, type Transaction } from "../../db/transaction";
import type { Notice } from "../../db/types/run";
import { databaseFailure } from "../../kernel/database-failure";
import { from, join, literal, sql, trusted } from "../../kernel/fragment";
import { Refusal } from "../../kernel/refusal";
import type { DatedType } from "../../plan/dates/within";
import { bindParameters } from "../../plan/parameters";
import { redactWork } from "../../plan/redact";
import type { Plan } from "../../plan/types";
import type { PlanWork, Work } from "../../plan/work";
import { cascadeOf } from "../../sql/cascade";
import type { Change } from "../../sql/change";
import { withIsoDates } from "../../sql/dates/targets";
import { wordsOf } from "../../sql/scope";
import { compileStep } from "../../sql/step";
import { noticesAbout } from "../notices";
import { changesOf, type Program, type ProgramStep } from "../program";
import { compileUndo } from "../undo/compile";
import { compileImport } from "./import-step";

/** A type, or its elements, with domains resolved. */
async function datedType(tx: Transaction, type: string): Promise<DatedType> {
  const rows = await tx.rows(sql`
    WITH RECURSIVE chain (id, depth) AS (
      SELECT to_regtype(${literal(type)})::oid, 0
      UNION ALL
      SELECT CASE WHEN typtype = 'd' THEN typbasetype ELSE typelem END, depth + 1
      FROM chain JOIN pg_catalog.pg_type ON oid = id WHERE typtype = 'd' OR typcategory = 'A')
    SELECT typname FROM chain JOIN pg_catalog.pg_type ON oid = id WHERE typtype <> 'd' ORDER BY depth`);
  const [name, element] = rows.map(([each]) => each ?? "");
  return { name: name ?? "", element: element ? { name: element } : undefined };
}

/** Each given value must be one of its parameter's type. */
async function checkArguments(
  tx: Transaction,
  catalog: Catalog,
  plan: Plan,
  given: ReadonlyMap<string, { value: string }>,
): Promise<void> {
  for (const [index, { name, type }] of (plan.parameters ?? []).entries()) {
    const path = ["parameters", index];
    const [[known] = []] = await savepoint(tx, () =>
      tx.rows(sql`SELECT format_type(to_regtype(${literal(type)}), -1)`),
    ).catch((error: unknown) => (databaseFailure(error)?.code.match(/^(42|22|0A|3F)/) ? [] : Promise.reject(error)));
    if (!known)
      throw new Refusal("invalid-plan", `The type "${type}" of the parameter "${name}" does not exist.`, { path });
    const written = given.get(name)?.value;
    if (written === undefined) continue;
    // Which column it is for is not known yet.
    const secret = redactWork({ kind: "plan", plan, parameters: { [name]: written } }, catalog).redacted;
    const target = { type: await datedType(tx, type), of: `the parameter "${name}"`, secret };
    const value = withIsoDates(written, target, path);
    await savepoint(tx, () => tx.rows(from({ path }, sql`SELECT ${literal(value)}::${trusted(known)}`))).catch(
      (error: unknown) => {
        if (!databaseFailure(error)?.code.match(/^2[23]/)) throw error;
        throw new Refusal("invalid-value", `The value given for the parameter "${name}" is not a valid ${known}.`, {
          path,
        });
      },
    );
  }
}

async function compilePlan(tx: Transaction, catalog: Catalog, { plan, parameters }: PlanWork): Promise<Program> {
  const bound = bindParameters(plan, parameters);
  await checkArguments(tx, catalog, plan, bound);
  const steps: ProgramStep[] = [];
  const notices: Notice[] = [];
  for (const [index, step] of plan.steps.entries()) {
    if (step.action !== "import") {
      steps.push({
        groups: [{ statements: [{ changes: [await compileStep(catalog, step, bound, ["steps", index])] }] }],
      });
      continue;
    }
    const { notices: own, ...compiled } = await compileImport(tx, catalog, step, ["steps", index], bound);
    steps.push(compiled);
    notices.push(...own);
  }
  return { steps, notices, needsRehearsal: steps.length > 1, onConflict: "stop" };
}

/** The change's table, those that its cascades reach, and those that the triggers of any of them seem to write. */
function writtenBy(catalog: Catalog, change: Change): Table[] {
  const tables = new Set([change.table, ...cascadeOf(catalog, [change]).affectedTables.map(({ table }) => table)]);
  for (const { triggers } of tables) {
    for (const other of triggers.length > 0 ? catalog.tables.values() : [])
      if (triggers.some((trigger) => seemsToWrite(trigger, other))) tables.add(other);
  }
  return [...tables];
}

/**
 * What one statement takes from the clock or a sequence is an old value to the next, and would differ between the
 * rehearsal and the run. Such columns, and whatever is computed from them, are kept out of later fingerprints.
 */
function markUnsettled(catalog: Catalog, changes: Change[]): void {
  const unsettled = new Set<string>();
  for (const change of changes) {
    change.unsettled = new Set(unsettled);
    const words = [...unsettled].flatMap(wordsOf);
    for (const assignment of change.assignments) {
      const mentioned = new Set(assignment.untyped ? [] : wordsOf(join([assignment.value, ...change.joins], " ").text));
      if (assignment.steadiness === "constant" && words.some((word) => mentioned.has(word)))
        assignment.steadiness = "clock";
      if (assignment.steadiness !== "constant" || assignment.inPreview) unsettled.add(assignment.column.name);
    }
    for (const column of change.table.columns) {
      const assigned = change.assignments.some((assignment) => assignment.column === column);
      const drawn = change.action === "insert" && column.default && column.default.steadiness !== "constant";
      if (!assigned && drawn) unsettled.add(column.name);
    }
    for (const table of writtenBy(catalog, change).filter(({ triggers }) => triggers.length > 0)) {
      const drawn = table === change.table ? ["timestamp", "uuid"] : ["timestamp"];
      for (const { name, type } of table.columns)
        if (drawn.includes(type.family) && !table.key.includes(name)) unsettled.add(name);
    }
  }
}

/** `batched` only changes how an undo is divided. */
export async function compileWork(tx: Transaction, catalog: Catalog, work: Work, batched = false): Promise<Program> {
  const program = await (work.kind === "plan"
    ? compilePlan(tx, catalog, work)
    : compileUndo(tx, catalog, work, batched));
  const changes = changesOf(program.steps);
  await loadExpressions(
    tx,
    changes.map((change) => change.table),
  );
  if (program.needsRehearsal) markUnsettled(catalog, changes);
  return { ...program, notices: [...program.notices, ...noticesAbout(catalog, changes)] };
}
