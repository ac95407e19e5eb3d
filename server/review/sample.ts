import { createHash } from "node:crypto";
import { tableId } from "../catalog/lookup";
import type { Catalog } from "../catalog/types";
import type { Sample, SampledDiff } from "../db/types/review";
import type { Diff } from "../diffs/types";
import type { Preview } from "../engine/types";
import type { Cell } from "../plan/types";
import type { MovedRow } from "./types";

export const SAMPLE_ROWS = 500;

const LONGEST_CELL = 120;

/** A long value keeps its start, and a digest by which a change to the rest still shows. */
function shortened(cell: Cell): Cell {
  if (cell === null || cell.length <= LONGEST_CELL) return cell;
  const digest = createHash("sha256").update(cell).digest("hex").slice(0, 8);
  return `${cell.slice(0, LONGEST_CELL).toWellFormed()}… (${digest})`;
}

function sampleDiff(catalog: Catalog, diff: Diff, step: number): SampledDiff {
  const known = catalog.tables.get(tableId(diff.table))?.columns ?? [];
  const storable = new Set(known.filter((column) => column.audited && !column.masked).map((column) => column.name));
  const kept = diff.columns.flatMap((column, at) =>
    storable.has(column.name) && !column.withheld ? [{ ...column, at }] : [],
  );
  return {
    step,
    table: diff.table,
    action: diff.action,
    cause: diff.cause,
    total: diff.total,
    key: diff.key.map((column) => column.name),
    columns: kept.map((column) => column.name),
    rows: diff.rows.map(({ key, before, after }) => ({
      key,
      before: before && kept.map(({ at }) => shortened(before[at] ?? null)),
      after:
        after &&
        kept.map(({ at, provisional, incidental }) =>
          provisional || incidental ? null : shortened(after[at] ?? null),
        ),
    })),
  };
}

/** Inserted rows are left out: they have no old values to move, and often no key yet. */
export function takeSample(catalog: Catalog, preview: Preview): Sample {
  return preview.steps.flatMap(({ diffs }, step) =>
    diffs
      .filter((diff) => diff.action !== "insert" && diff.key.length > 0)
      .map((diff) => sampleDiff(catalog, diff, step)),
  );
}

function movedInDiff(was: SampledDiff, now: SampledDiff): MovedRow[] {
  type Row = SampledDiff["rows"][number];
  const id = (row: Row): string => JSON.stringify(row.key);
  const [old, fresh] = [was, now].map((diff) => new Map(diff.rows.map((row) => [id(row), row]))) as [
    Map<string, Row>,
    Map<string, Row>,
  ];
  const moved = (row: Row, how: MovedRow["how"], cells: MovedRow["cells"] = []): MovedRow => ({
    table: now.table,
    key: now.key.map((column, at) => `${column} ${row.key[at]}`).join(", "),
    how,
    cells,
  });
  // Both are in key order. Where the other was cut short, nothing is known beyond the last row that they share.
  const missingFrom = (other: SampledDiff, keys: Map<string, Row>, rows: Row[]): Row[] => {
    const known = other.rows.length >= other.total ? rows.length : rows.findLastIndex((row) => keys.has(id(row))) + 1;
    return rows.slice(0, known).filter((row) => !keys.has(id(row)));
  };
  const altered = now.rows.flatMap((row) => {
    const earlier = old.get(id(row));
    for (const [side, how] of [
      ["before", "old-value"],
      ["after", "new-value"],
    ] as const) {
      const cells = now.columns.flatMap((column, at) => {
        const [then, present] = [earlier?.[side]?.[was.columns.indexOf(column)], row[side]?.[at]];
        return then === undefined || present === undefined || then === present
          ? []
          : [{ column, was: then, now: present }];
      });
      if (cells.length > 0) return [moved(row, how, cells)];
    }
    return [];
  });
  return [
    ...altered,
    ...missingFrom(was, old, now.rows).map((row) => moved(row, "joined")),
    ...missingFrom(now, fresh, was.rows).map((row) => moved(row, "left")),
  ];
}

/** Only columns that `now` holds are compared, so one that has since been masked is not shown. */
export function movedRows(was: Sample, now: Sample): MovedRow[] {
  const id = (diff: SampledDiff): string => [diff.step, diff.action, diff.cause, tableId(diff.table)].join();
  const emptied = (diff: SampledDiff): SampledDiff => ({ ...diff, total: 0, rows: [] });
  const unmatched = [...was];
  const paired = now.flatMap((diff) => {
    const at = unmatched.findIndex((other) => id(other) === id(diff));
    const [earlier = emptied(diff)] = at < 0 ? [] : unmatched.splice(at, 1);
    return movedInDiff(earlier, diff);
  });
  return [...paired, ...unmatched.flatMap((diff) => movedInDiff(diff, emptied(diff)))];
}
