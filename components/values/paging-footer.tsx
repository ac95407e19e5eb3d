"use client";

import { type ReactElement, useState } from "react";
import { Pager } from "@/components/ui/layout/pager";
import { formatCount } from "@/components/ui/number";

export interface Paging {
  /** Default: the longest page so far. */
  pageSize?: number;
  onPage?: (offset: number) => void;
}

export function PagingFooter({
  page,
  pageSize,
  onPage,
}: Paging & { page: { total: number; offset: number; rows: unknown[] } }): ReactElement | null {
  const { total, offset, rows } = page;
  const [longest, setLongest] = useState(rows.length);
  if (rows.length > longest) setLongest(rows.length);
  if (offset === 0 && rows.length >= total) return null;
  return (
    <div className="shrink-0 border-t px-3 py-1.5">
      {onPage ? (
        <Pager offset={offset} limit={pageSize ?? Math.max(longest, 1)} total={total} onPage={onPage} />
      ) : (
        <p className="text-right text-muted text-xs">
          Showing {formatCount(rows.length)} of {formatCount(total)}
        </p>
      )}
    </div>
  );
}
