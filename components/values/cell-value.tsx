"use client";

import { EyeOff } from "lucide-react";
import Link from "next/link";
import type { ReactElement } from "react";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { cn } from "@/components/ui/cn";
import type { DiffColumn } from "@/server/diffs/types";
import { formatValue } from "@/server/plan/formats";
import type { Cell } from "@/server/plan/types";
import { shortened } from "./differing-part";
import { VisibleText } from "./visible-text";
import { WholeValue } from "./whole-value";

const MARK =
  "inline-flex h-4.5 items-center gap-1 whitespace-nowrap rounded border px-1 align-middle text-[11px] text-muted";

export function labelOf(column: DiffColumn, value: Cell): string | undefined {
  return value !== null && column.labels && Object.hasOwn(column.labels, value) ? column.labels[value] : undefined;
}

/** Amounts align right. A number that stands for something else reads as text. */
export function alignment(column: DiffColumn): string | undefined {
  const named = column.parent || Object.keys(column.labels ?? {}).length > 0;
  return column.family === "number" && !named && !column.withheld ? "numeric" : undefined;
}

interface CellValueProps {
  value: Cell;
  column: DiffColumn;
  /** False inside a button or another link: no link to the parent, and no button for long text. */
  links?: boolean;
}

export function CellValue({ value, column, links = true }: CellValueProps): ReactElement {
  const { database } = useConsole();
  if (column.withheld) {
    return (
      <span className={cn(MARK, "border-dashed")}>
        <EyeOff aria-hidden className="size-3" />
        {column.withheld === "masked" ? "masked" : "not audited"}
      </span>
    );
  }
  if (value === null) return <span className={cn(MARK, "bg-subtle font-mono")}>NULL</span>;
  if (value === "") return <span className={cn(MARK, "border-dashed italic")}>empty</span>;

  const formatted = formatValue(value, column.format);
  const short = shortened(formatted);
  const label = labelOf(column, value);
  const code = column.family === "json" || column.family === "array" || column.family === "uuid";
  const text = (
    <span
      title={formatted === value ? undefined : `Stored as ${value}`}
      className={cn(code && "font-mono text-xs", column.family !== "text" && "tabular-nums")}
    >
      <VisibleText text={short} />
    </span>
  );
  const name = label === undefined ? text : <VisibleText text={shortened(label)} inner />;
  const { parent } = column;
  return (
    <span className="inline-flex items-baseline gap-1.5 whitespace-nowrap">
      {parent && links ? (
        <Link
          prefetch={false}
          className="link"
          href={paths.table(database, parent, { column: parent.column, op: "eq", value })}
        >
          {name}
        </Link>
      ) : (
        name
      )}
      {label !== undefined && <span className="text-muted text-xs">{text}</span>}
      {links && short !== formatted && <WholeValue column={column.name} value={value} />}
    </span>
  );
}
