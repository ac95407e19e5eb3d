"use client";

import { ChevronLeft, ChevronRight } from "lucide-react";
import type { ReactElement } from "react";
import { cn } from "../cn";
import { IconButton } from "../controls/button";
import { formatCount } from "../number";

interface PagerProps {
  offset: number;
  limit: number;
  /** Null where it is not known. */
  total: number | null;
  estimated?: boolean;
  /** Whether a page follows. Default: by `total`. */
  more?: boolean;
  onPage: (offset: number) => void;
  className?: string;
}

export function Pager({ offset, limit, total, estimated, more, onPage, className }: PagerProps): ReactElement {
  const last = total === null || estimated ? offset + limit : Math.min(offset + limit, total);
  const of = total === null ? "" : ` of ${estimated ? "about " : ""}${formatCount(total)}`;
  return (
    <div className={cn("flex items-center justify-end gap-1", className)}>
      <span aria-live="polite" className="mr-1 whitespace-nowrap text-muted text-xs tabular-nums">
        {total === 0 ? "0 of 0" : `${formatCount(offset + 1)}–${formatCount(last)}${of}`}
      </span>
      <IconButton
        label="Previous page"
        variant="secondary"
        disabled={offset === 0}
        onClick={() => onPage(Math.max(0, offset - limit))}
      >
        <ChevronLeft />
      </IconButton>
      <IconButton
        label="Next page"
        variant="secondary"
        disabled={!(more ?? (total === null || offset + limit < total))}
        onClick={() => onPage(offset + limit)}
      >
        <ChevronRight />
      </IconButton>
    </div>
  );
}
