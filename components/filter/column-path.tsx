"use client";

import { Undo2 } from "lucide-react";
import { type ReactElement, type ReactNode, useState } from "react";
import { useTableInfo } from "@/components/client/queries/use-catalog";
import { ColumnPicker } from "@/components/editors/column-picker";
import { IconButton } from "@/components/ui/controls/button";
import { Skeleton } from "@/components/ui/feedback/skeleton";
import type { Column, Table } from "@/server/catalog/types";
import type { ColumnValue } from "@/server/plan/types";
import { columnOf, parentKey, viaName, whyUnreadable } from "./relations";

interface PathSegmentProps {
  table: Table;
  via: string[];
  /** Given the table at the end of the keys, or nothing where one of them no longer exists. */
  children: (owner: Table | undefined) => ReactNode;
}

function PathSegment({ table, via: [first, ...rest], children }: PathSegmentProps): ReactNode {
  const key = first === undefined ? undefined : parentKey(table, first);
  const parent = useTableInfo(key?.parent ?? null);
  if (first === undefined) return children(table);
  if (!key || parent.problem) return children(undefined);
  if (!parent.table) return <Skeleton className="h-8 flex-1" />;
  return (
    <PathSegment table={parent.table} via={rest}>
      {children}
    </PathSegment>
  );
}

interface ColumnPathProps {
  table: Table;
  value: ColumnValue;
  /** `column` is missing while only a parent has been chosen. */
  onChange: (value: ColumnValue, column?: Column, before?: Column) => void;
  label: string;
  fresh?: boolean;
  /** What follows the picker, once the column's own table is known. */
  children?: (owner: Table | undefined, column: Column | undefined) => ReactNode;
}

/** Picks a column of the row, or of a parent any number of keys away. */
export function ColumnPath({ table, value, onChange, label, fresh, children }: ColumnPathProps): ReactElement {
  const via = value.via ?? [];
  const [moved, setMoved] = useState(false);
  const moveTo = (keys: string[]): void => {
    setMoved(true);
    onChange({ column: "", via: keys.length > 0 ? keys : undefined });
  };
  const prefix = via.map((key) => `${key.replace(/(?<=.)(_id|Id|ID|_fkey)$/, "")} ›`).join(" ");
  return (
    <PathSegment table={table} via={via}>
      {(owner) => (
        <>
          <div
            className={`flex min-w-0 max-w-full items-center gap-0.5 ${via.length > 0 ? "flex-[1_1_14rem]" : "flex-[1_1_8rem]"}`}
          >
            {via.length > 0 && (
              <IconButton label="Back one table" onClick={() => moveTo(via.slice(0, -1))}>
                <Undo2 />
              </IconButton>
            )}
            <div className="min-w-0 flex-1">
              <ColumnPicker
                key={via.length}
                table={owner ?? { ...table, columns: [], foreignKeys: [] }}
                value={value.column || null}
                label={label}
                placeholder="Choose a column"
                prefix={prefix || undefined}
                invalid={value.column !== "" && !columnOf(owner, value.column)}
                whyNot={whyUnreadable}
                defaultOpen={(fresh || moved) && value.column === ""}
                onChange={(column) =>
                  onChange({ column: column.name, via: value.via }, column, columnOf(owner, value.column))
                }
                onParent={(key) => owner && moveTo([...via, viaName(owner, key)])}
              />
            </div>
          </div>
          {children?.(owner, columnOf(owner, value.column))}
        </>
      )}
    </PathSegment>
  );
}
