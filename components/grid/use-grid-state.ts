"use client";

import {
  parseAsBoolean,
  parseAsInteger,
  parseAsNativeArrayOf,
  parseAsNumberLiteral,
  parseAsString,
  useQueryStates,
} from "nuqs";
import { useMemo, useState, useSyncExternalStore } from "react";
import type { Table } from "@/server/catalog/types";
import { isRefusal, type Problem } from "@/server/kernel/refusal";
import { filterGaps } from "@/server/plan/gaps";
import type { Filter, Ordering } from "@/server/plan/types";
import { filterParam, isStoredInTab, readFilterParam } from "./filter-param";
import { PAGE_SIZES, readColumns, readSort, writeColumns } from "./grid-url-params";

const PARAMS = {
  filter: parseAsString,
  q: parseAsString.withDefault(""),
  sort: parseAsNativeArrayOf(parseAsString),
  page: parseAsInteger.withDefault(1),
  size: parseAsNumberLiteral(PAGE_SIZES).withDefault(50),
  show: parseAsNativeArrayOf(parseAsString),
  hide: parseAsNativeArrayOf(parseAsString),
  all: parseAsBoolean.withDefault(false),
};

export const NO_FILTER: Filter = { all: [] };

export function isBlank(filter: Filter): boolean {
  if (filter === "all-rows") return true;
  return ("all" in filter && filter.all.length === 0) || ("any" in filter && filter.any.length === 0);
}

export interface GridState {
  /** What the editor shows, finished or not. */
  draft: Filter;
  /** What the draft still lacks. Meanwhile the last finished filter stays in force. */
  gap?: string;
  /** In force. */
  filter?: Filter;
  /** False where the address has a filter that cannot be applied: then no rows are shown, rather than all. */
  usable: boolean;
  damaged?: Problem;
  /** Differs whenever other rows are selected. */
  selectionId: string;
  search: string;
  sort: Required<Ordering>[];
  columns: string[];
  offset: number;
  size: number;
  /** The last change was typed, so more may follow. */
  typing: boolean;
  setFilter(filter: Filter): void;
  setSearch(text: string): void;
  setSort(sort: Required<Ordering>[]): void;
  setColumns(names: string[]): void;
  setOffset(offset: number): void;
  setSize(size: number): void;
}

function read(param: string | null, inBrowser: boolean): { linked?: Filter; damaged?: Problem } {
  if (param === null) return { linked: NO_FILTER };
  if (isStoredInTab(param) && !inBrowser) return {};
  try {
    return { linked: readFilterParam(param) };
  } catch (error) {
    if (isRefusal(error)) return { damaged: error.problem };
    throw error;
  }
}

const never = (): (() => void) => () => {};

/** Everything that the grid shows is in the address, so reload, Back and a pasted link all work. */
export function useGridState(table: Table): GridState {
  const [params, setParams] = useQueryStates(PARAMS, { history: "push" });
  const [edited, setEdited] = useState<{ filter: Filter; param: string | null }>();
  const [typing, setTyping] = useState(false);
  const inBrowser = useSyncExternalStore(
    never,
    () => true,
    () => false,
  );
  const { linked, damaged } = useMemo(() => read(params.filter, inBrowser), [params.filter, inBrowser]);
  const draft = edited?.param === params.filter ? edited.filter : (linked ?? NO_FILTER);
  const gap = useMemo(() => (isBlank(draft) ? undefined : filterGaps(draft)[0]?.message), [draft]);
  const usable = useMemo(() => !!linked && (isBlank(linked) || filterGaps(linked).length === 0), [linked]);
  const { show, hide, all, size } = params;

  const change = (next: Parameters<typeof setParams>[0], typed = false): void => {
    setTyping(typed);
    // Back steps over whole edits, not over each key of one.
    void setParams(next, { history: typed && typing ? "replace" : "push" });
  };
  return {
    draft,
    gap,
    filter: linked && !isBlank(linked) ? linked : undefined,
    usable,
    damaged,
    selectionId: `${params.filter} ${params.q}`,
    search: params.q,
    sort: useMemo(() => readSort(table, params.sort), [table, params.sort]),
    columns: useMemo(() => readColumns(table, { show, hide, all }), [table, show, hide, all]),
    offset: (Math.max(1, params.page) - 1) * size,
    size,
    typing,
    setFilter: (filter) => {
      const finished = filterGaps(filter).length === 0;
      const param = isBlank(filter) ? null : finished ? filterParam(filter, params.filter) : params.filter;
      setEdited({ filter, param });
      if (param !== params.filter) change({ filter: param, page: null }, true);
    },
    setSearch: (q) => change({ q, page: null }, true),
    setSort: (sort) => change({ sort: sort.map(({ column, direction }) => `${column}.${direction}`), page: null }),
    setColumns: (names) => change(writeColumns(table, names)),
    setOffset: (offset) => change({ page: Math.floor(offset / size) + 1 }),
    setSize: (next) => change({ size: PAGE_SIZES.find((each) => each === next), page: null }),
  };
}
