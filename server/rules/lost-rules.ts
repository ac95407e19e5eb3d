import { type Caller, requireRole } from "../auth/caller";
import { nameFromId } from "../catalog/follow-names";
import { currentCatalog } from "../catalog/load";
import { findColumn, nameOf, tableId } from "../catalog/lookup";
import { type ColumnReach, isDoubtful, type Reach, reachOfRules } from "../catalog/rule-reach";
import type { Catalog } from "../catalog/types";
import { tableRules } from "../db/schema/rules";
import type { ColumnChange, TableChange } from "../db/types/names";
import type { ColumnRule, TableRule } from "../db/types/rules";
import { type LostRuleInput, lostRuleInput } from "../inputs/lost-rule";
import { parseInput } from "../inputs/parse-input";
import { appendEvent } from "../journal/chain";
import { Refusal } from "../kernel/refusal";
import type { TableName } from "../plan/types";
import { findAnyTable } from "./read-rules";
import { editingRules, isRow, requireOpenKeys } from "./store-rules";

/** A rule that has lost its table or its column, and holds for all the `candidates` meanwhile. */
export interface LostRule {
  /** The names under which it is stored. */
  rule: LostRuleInput["rule"];
  /** The last names that were surely its owner's. */
  table: TableName;
  column: string | null;
  words: string;
  candidates: NonNullable<LostRuleInput["to"]>[];
}

function columnWords({ locked, masked, unaudited }: ColumnRule): string {
  return [locked && "locked", masked && "masked", unaudited && "not audited"].filter(Boolean).join(" and ");
}

function tableWords({ access, deletable, columns }: TableRule): string {
  const ofColumns = columns.filter(columnWords).map((column) => `${column.name} is ${columnWords(column)}`);
  return [access !== "changeable" && `it is ${access}`, !deletable && "deletes are off", ...ofColumns]
    .filter(Boolean)
    .join(", ");
}

function lostParts({ rule, owner, holders, columns }: Reach): LostRule[] {
  const stored = { schema: rule.schema, table: rule.table };
  const table = nameFromId(owner.name);
  if (holders.some((held) => !held.sure && isDoubtful(rule, held))) {
    const candidates = holders.map((held) => ({ table: nameOf(held.table), column: null }));
    return [{ rule: { ...stored, column: null }, table, column: null, words: tableWords(rule), candidates }];
  }
  return columns.flatMap((column): LostRule[] => {
    const held = holders.flatMap((holder) =>
      holder.columns.flatMap((each) => (each.rule === column.rule ? { ...each, table: nameOf(holder.table) } : [])),
    );
    if (held.every(({ sure }) => sure)) return [];
    return [
      {
        rule: { ...stored, column: column.rule.name },
        table,
        column: column.owner.name,
        words: `it is ${columnWords(column.rule)}`,
        candidates: held.map((each) => ({ table: each.table, column: each.name })),
      },
    ];
  });
}

export async function listLostRules({ actor, database }: Caller): Promise<LostRule[]> {
  requireRole(actor, "admin");
  return reachOfRules(await currentCatalog(database)).flatMap(lostParts);
}

const sureNames = (names: Map<string, boolean>): string[] => [...names].flatMap(([name, sure]) => (sure ? name : []));

/** All that has happened to a rule's column, as one change. */
function asOneChange({ rule, owner, names }: ColumnReach): ColumnChange {
  const maybe = [...names].flatMap(([name, sure]) => (sure && !owner.maybe.includes(name) ? [] : name));
  return {
    name: rule.name,
    now: owner.state === "kept" ? owner.name : null,
    also: sureNames(names),
    ...(maybe.length > 0 && { maybe }),
  };
}

/** What leads from the names in the rule's row to today's, with the admin's answer in the place of the doubt. */
function answered(catalog: Catalog, reach: Reach, { rule, to }: LostRuleInput): TableChange {
  const { owner, names } = reach;
  const change = {
    name: tableId({ schema: rule.schema, name: rule.table }),
    now: owner.state === "kept" ? owner.name : null,
    also: sureNames(names),
    columns: reach.columns.map(asOneChange),
  };
  if (rule.column === null) return { ...change, now: to && tableId(findAnyTable(catalog, to.table)) };
  const now = to && findColumn(findAnyTable(catalog, to.table), to.column ?? "").name;
  const settle = ({ name, also }: ColumnChange): ColumnChange => ({ name, now, also });
  return { ...change, columns: change.columns.map((each) => (each.name === rule.column ? settle(each) : each)) };
}

/** Says where a lost rule belongs. With `to` null its owner was dropped, and it goes on concealing that one's old runs. */
export async function settleLostRule({ actor, database }: Caller, input: LostRuleInput): Promise<void> {
  requireRole(actor, "admin");
  const answer = parseInput(lostRuleInput, input);
  const { rule, to } = answer;
  await editingRules(database, async (tx, catalog) => {
    const reach = reachOfRules(catalog).find(
      (each) => each.rule.schema === rule.schema && each.rule.table === rule.table,
    );
    const lost = reach && lostParts(reach).find((part) => part.rule.column === rule.column);
    if (!reach || !lost) throw new Refusal("rules-moved", "That rule is no longer lost. Reload this page.");
    const namedAt = { epoch: catalog.epoch, changes: [answered(catalog, reach, answer)] };
    await tx.orm.update(tableRules).set({ namedAt }).where(isRow(reach.rule));
    await requireOpenKeys(tx, catalog);
    await appendEvent(tx, {
      kind: "rules-changed",
      actor,
      summary: `${actor.name} ${to ? "reassigned" : "dropped"} a rule that had lost its ${lost.column ? "column" : "table"}.`,
      details: { table: lost.table, column: lost.column, rule: lost.words, to },
    });
  });
}
