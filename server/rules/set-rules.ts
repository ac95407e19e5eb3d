import { forgetSamples } from "../audit/retention/forget-requests";
import { type Caller, requireRole } from "../auth/caller";
import { findColumn, tableLabel } from "../catalog/lookup";
import { parseInput } from "../inputs/parse-input";
import type { RulesInput } from "../inputs/rules";
import { rulesInput } from "../inputs/rules";
import { appendEvent } from "../journal/chain";
import { Refusal } from "../kernel/refusal";
import { type ColumnChoices, choicesOf, findAnyTable, type RuleChoices, versionOf } from "./read-rules";
import { editingRules, replaceRules, requireOpenKeys } from "./store-rules";

/** For the trail, which can never be erased: it says which columns have labels, but holds none of their values. */
function forTrail({ columns, ...rest }: RuleChoices): unknown {
  const having = (test: (column: ColumnChoices) => unknown): string[] => columns.filter(test).map(({ name }) => name);
  return {
    ...rest,
    locked: having((column) => column.locked),
    masked: having((column) => column.masked),
    notAudited: having((column) => column.unaudited),
    labelled: having((column) => column.labels.length),
    formatted: having((column) => column.format),
  };
}

/** Replaces all of a table's rules. */
export async function setRules({ actor, database }: Caller, input: RulesInput): Promise<void> {
  requireRole(actor, "admin");
  const { table: name, version, ...choices } = parseInput(rulesInput, input);
  await editingRules(database, async (tx, catalog) => {
    const table = findAnyTable(catalog, name);
    const was = choicesOf(catalog, table);
    if (version !== undefined && version !== versionOf(was)) {
      throw new Refusal(
        "rules-moved",
        `${tableLabel(table)} or its rules have changed since you opened this page. Reload it.`,
      );
    }
    const { access, displayColumn, columns } = choices;
    if (displayColumn !== null) {
      findColumn(table, displayColumn, ["displayColumn"]);
      if (columns.some((rule) => rule.name === displayColumn && (rule.masked || rule.unaudited))) {
        const message = `${displayColumn} is masked or not audited, so it cannot be the display column.`;
        throw new Refusal("invalid-request", message, { path: ["displayColumn"] });
      }
    }

    await replaceRules(tx, catalog, table, choices);
    await requireOpenKeys(tx, catalog);

    const secret = (column: ColumnChoices): boolean => column.masked || column.unaudited;
    const open = new Set(was.columns.filter((column) => !secret(column)).map((column) => column.name));
    if (access === "hidden" || choices.columns.some((column) => secret(column) && open.has(column.name)))
      await forgetSamples(tx);
    await appendEvent(tx, {
      kind: "rules-changed",
      actor,
      summary: `${actor.name} changed the rules of ${access === "hidden" ? "a hidden table" : tableLabel(table)}.`,
      details: { table: name, was: forTrail(was), now: forTrail(choices) },
    });
  });
}
