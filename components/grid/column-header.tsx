import { ArrowDown, ArrowUp } from "lucide-react";
import type { MouseEvent, ReactElement } from "react";
import { columnRole, shortType, TypeIcon } from "@/components/editors/type-icon";
import { cn } from "@/components/ui/cn";
import type { Column, Table } from "@/server/catalog/types";

interface ColumnHeaderProps {
  table: Table;
  column: Column;
  sorted: false | "asc" | "desc";
  numeric: boolean;
  /** Missing where it cannot be sorted by. */
  onSort?: (event: MouseEvent) => void;
}

export function ColumnHeader({ table, column, sorted, numeric, onSort }: ColumnHeaderProps): ReactElement {
  const Arrow = sorted === "desc" ? ArrowDown : ArrowUp;
  const about = [column.name, columnRole(column, table), column.comment].filter(Boolean).join(" · ");
  return (
    <th scope="col" aria-sort={sorted ? `${sorted}ending` : undefined} className="border-r p-0">
      <button
        type="button"
        title={about}
        disabled={!onSort}
        onClick={onSort}
        className={cn(
          "group flex h-9 w-full items-center gap-1.5 pr-1.5 pl-3 -outline-offset-2 enabled:hover:bg-hover",
          numeric && "justify-end",
        )}
      >
        <TypeIcon column={column} table={table} />
        <span className="max-w-56 truncate text-ink text-sm">{column.name}</span>{" "}
        <span className="max-w-28 truncate font-mono font-normal text-[11px]">{shortType(column)}</span>
        <Arrow
          aria-hidden
          className={cn("size-3.5", sorted ? "text-accent" : "invisible text-faint group-enabled:group-hover:visible")}
        />
      </button>
    </th>
  );
}
