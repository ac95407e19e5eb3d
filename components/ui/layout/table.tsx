"use client";

import type { ReactElement, ReactNode } from "react";
import { cn } from "../cn";
import { moveBetweenRows } from "./arrow-key-navigation";

interface DataTableProps {
  label: string;
  /** Of the box that scrolls. */
  className?: string;
  /** Plain `thead` and `tbody`. A cell of class `numeric` aligns right in tabular figures. */
  children: ReactNode;
}

export function DataTable({ label, className, children }: DataTableProps): ReactElement {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a box that scrolls must be reachable by keyboard
    <div tabIndex={0} className={cn("visible-scrollbar relative isolate overflow-auto -outline-offset-2", className)}>
      <table aria-label={label} className="data-table" onKeyDown={moveBetweenRows}>
        {children}
      </table>
    </div>
  );
}
