import { FIRST_EPOCH } from "../catalog/follow-names";
import { tableId } from "../catalog/lookup";
import { withoutSchema } from "../catalog/seen-names";
import type { Catalog } from "../catalog/types";
import type { JournalColumn, Section } from "../db/schema/journal";
import { traceColumn, traceTable } from "./current-tables";

/** How to read a journalled enum today. Null stands for a label that cannot be told. */
export interface Relabelling {
  labels: Map<string, string | null>;
  /** For any other label. Undefined: it stays as it is. */
  otherwise?: string | null;
}

/**
 * The labels of a run from before names were recorded are not known, but PostgreSQL tells which ones were added or
 * renamed after it. Where that is a single one, a label that is no longer there can be no other.
 */
function earlyRelabelling(catalog: Catalog, section: Section, was: JournalColumn): Relabelling {
  const early = catalog.earlyJournal;
  const unchanged = { labels: new Map() };
  if (!early || section.epoch >= FIRST_EPOCH || section.runId <= early.lastRestoredRun) return unchanged;
  const [located] = traceTable(catalog, section).changes;
  const name = located?.columns.find((change) => change.name === was.name)?.now ?? was.name;
  const table = early.seen.tables.find((each) => tableId(each) === located?.now);
  const column = table?.columns.find((each) => each.name === name);
  const type = early.seen.enums.find(({ oid }) => oid === column?.enum);
  const isNewer = ({ oid }: { oid: number }): boolean => section.runId <= (early.changedAfter[oid] ?? 0);
  if (!type || column?.type !== withoutSchema(was.type) || isNewer(type)) return unchanged;
  const [newer, ...more] = type.labels.filter(isNewer);
  if (!newer) return unchanged;
  return {
    labels: new Map(type.labels.filter((label) => !isNewer(label)).map((label) => [label.name, label.name])),
    otherwise: more.length === 0 ? newer.name : null,
  };
}

/** Null where no label of the column has been renamed since the section was written. */
export function labelsNow(catalog: Catalog, section: Section, was: JournalColumn): Relabelling | null {
  if (was.family !== "enum" && was.family !== "array") return null;
  let { labels, otherwise } = earlyRelabelling(catalog, section, was);
  for (const change of traceColumn(catalog, section, was).changes) {
    const renamed = new Map(change.labels);
    const next = (label: string | null): string | null =>
      label !== null && renamed.has(label) ? (renamed.get(label) ?? null) : label;
    const earlier = [...labels].map(([label, now]) => [label, next(now)] as const);
    labels = new Map([...(otherwise === undefined ? renamed : []), ...earlier]);
    otherwise &&= next(otherwise);
  }
  const same = otherwise === undefined && [...labels].every(([label, now]) => label === now);
  return same ? null : { labels, otherwise };
}
