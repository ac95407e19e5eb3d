"use client";

import type { ReactElement } from "react";
import { useConsole } from "@/components/client/console";
import { Select } from "@/components/ui/controls/select";
import { Pager } from "@/components/ui/layout/pager";
import { plural } from "@/components/ui/number";
import type { RowsPage } from "@/server/browse/types";
import { PAGE_SIZES } from "./grid-url-params";
import type { GridState } from "./use-grid-state";
import type { Rows } from "./use-rows";

function countText({ total, uncounted, loading }: Rows, narrowed: boolean): string {
  if (loading || !total) return "Reading…";
  if (total.exact) return `${plural(total.rows, "row")}${narrowed ? (total.rows === 1 ? " matches" : " match") : ""}`;
  return `About ${plural(total.rows, "row")} (${uncounted ? "an estimate: counting takes too long" : "counting…"})`;
}

export function GridFooter({ state, rows, page }: { state: GridState; rows: Rows; page?: RowsPage }): ReactElement {
  const { timeZone } = useConsole();
  const zoned = page?.columns.some((column) => column.type.includes("with time zone"));
  return (
    <div className="flex min-h-11 shrink-0 flex-wrap items-center gap-x-3 gap-y-1 border-t px-3 py-1.5 text-xs md:px-4">
      <p role="status" className="font-medium tabular-nums">
        {page && countText(rows, state.filter !== undefined || state.search !== "")}
      </p>
      {zoned && <p className="text-muted max-sm:hidden">Times in {timeZone}</p>}
      <Select
        aria-label="Rows a page"
        className="ml-auto *:text-xs max-sm:hidden [&>select]:h-7 [&>svg]:top-1.75"
        value={state.size}
        onChange={(event) => state.setSize(Number(event.target.value))}
      >
        {PAGE_SIZES.map((size) => (
          <option key={size} value={size}>
            {size} a page
          </option>
        ))}
      </Select>
      {page && page.rows.length > 0 && (
        <Pager
          className="max-sm:ml-auto"
          offset={state.offset}
          limit={state.size}
          total={rows.total?.rows ?? null}
          estimated={!rows.total?.exact}
          more={page.more}
          onPage={state.setOffset}
        />
      )}
    </div>
  );
}
