import type { Action } from "../plan/types";
import { lostRuleWords, tableLabel } from "./lookup";
import type { Column, Table } from "./types";

/** Why an admin's rules forbid this, whether a step asks for it or a cascade leads to it. */
export function whyRulesForbid(table: Table, action: Action): string | null {
  if (table.access === "hidden") return "It would change a table that an admin has hidden.";
  if (table.underLostRule && (table.access === "read-only" || (action === "delete" && !table.deletable)))
    return lostRuleWords(table);
  if (table.access === "read-only") return `An admin has made ${tableLabel(table)} read-only.`;
  if (action === "delete" && !table.deletable) return `An admin has switched off deletes for ${tableLabel(table)}.`;
  return null;
}

/** Why rows of this table cannot be changed in this way, or null if they can. */
export function whyUnchangeable(table: Table, action: Action): string | null {
  const name = tableLabel(table);
  if (table.kind === "view" || table.kind === "materialized-view") {
    return `${name} is a view, so it has no key of its own. Change the table that it reads.`;
  }
  if (table.kind === "foreign") return `${name} is a foreign table, which Setwise cannot journal.`;
  if (table.inherited) return `Other tables inherit from ${name}, so its key does not identify a row. Change those.`;
  if (table.key.length === 0) {
    return `${name} has no primary key, nor a unique index on NOT NULL columns, so its changes could not be journalled.`;
  }
  if (!table.privileges.select || !table.privileges[action]) {
    const privilege = table.privileges.select ? action.toUpperCase() : "SELECT";
    return `The database role lacks the ${privilege} privilege on ${name}. Ask its owner to grant it.`;
  }
  return whyRulesForbid(table, action);
}

/** Why an update cannot set this column, or null if it can. */
export function whyUnsettable(column: Column): string | null {
  if (column.generated) return `${column.name} is a generated column: the database computes it.`;
  if (column.identity === "always") return `${column.name} is an identity column that the database always generates.`;
  if (column.locked) return `An admin has locked ${column.name}.`;
  if (!column.privileges.update) return `The database role lacks the UPDATE privilege on ${column.name}.`;
  if (!column.privileges.select) return `The database role lacks the SELECT privilege on ${column.name}.`;
  return null;
}
