import type { Actor } from "../auth/caller";
import { keyColumns, readableColumn, tableLabel } from "../catalog/lookup";
import type { Column } from "../catalog/types";
import { NOTHING, type Sql, sql } from "../kernel/fragment";
import { Refusal } from "../kernel/refusal";
import type { Filter, Ordering } from "../plan/types";
import { sortable } from "../sql/comparable";
import { compileSelection, type Selection } from "../sql/selection";
import { checkedFilter } from "./checked-filter";
import { isReadable, type TableContext } from "./reading";
import { searchFilter } from "./search-filter";

export interface SelectedRows {
  /** `FROM … WHERE …` */
  source: Sql;
  orderBy: Sql;
  ref(column: Column): Sql;
  /** Empty where the table has none, or a part of it may not be shown. */
  key: Column[];
  searched: Filter | null;
}

/** A problem's path must lead into the filter as it was typed, not into the group that joins it to the search. */
async function compileBoth({ catalog, table }: TableContext, own: Filter, searched: Filter | null): Promise<Selection> {
  const alone = await compileSelection(catalog, table, own);
  if (!searched) return alone;
  const both = await compileSelection(catalog, table, { all: own === "all-rows" ? [searched] : [own, searched] });
  const typed = own === "all-rows" ? [] : both.where.spans.filter(({ path }) => path[1] === 0);
  return { ...both, where: { ...both.where, spans: typed.map((span) => ({ ...span, path: span.path.slice(2) })) } };
}

/** The grid's rows, chosen by the compiler that chooses a plan's, so that both select the same. */
export async function selectRows(
  actor: Actor,
  context: TableContext,
  request: { filter?: unknown; search?: string; sort?: Ordering[] },
): Promise<SelectedRows> {
  const { tx, catalog, table } = context;
  const own = request.filter === undefined ? "all-rows" : checkedFilter(actor, table, request.filter);
  const text = request.search?.trim();
  const searched = text ? searchFilter(catalog, table, text, tx.encoding) : null;
  if (text && !searched) {
    throw new Refusal("unsearchable", `No column of ${tableLabel(table)} can hold "${text}". Use a filter instead.`);
  }
  const { from, where, ref } = await compileBoth(context, own, searched);

  const wholeKey = table.inherited ? [] : keyColumns(table);
  const key = wholeKey.every(isReadable) ? wholeKey : [];
  const chosen = (request.sort ?? []).map(({ column: name, direction }) => {
    const column = readableColumn(table, name);
    return sql`${sortable(ref(column), column.type)}${direction === "desc" ? sql` DESC` : NOTHING}`;
  });
  const order = [...chosen, ...key.map(ref)];
  return {
    source: sql`FROM ${from} WHERE ${where}`,
    orderBy: order.length > 0 ? sql`ORDER BY ${order}` : NOTHING,
    ref,
    key,
    searched,
  };
}
