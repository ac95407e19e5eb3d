"use client";

import { ChevronRight } from "lucide-react";
import { type ReactElement, useState } from "react";
import { Combobox } from "@/components/ui/controls/combobox";
import type { Option } from "@/components/ui/controls/option-list";
import type { Column, ForeignKey, Table } from "@/server/catalog/types";
import { columnRole, shortType, TypeIcon } from "./type-icon";

interface ColumnPickerProps {
  table: Table;
  value: string | null;
  onChange: (column: Column) => void;
  label: string;
  placeholder?: string;
  invalid?: boolean;
  /** Why a column cannot be chosen. */
  whyNot?: (column: Column) => string | null;
  /** Given this, the table's parents are offered too. */
  onParent?: (key: ForeignKey) => void;
  /** Shown before the name: the way to a parent's column. */
  prefix?: string;
  defaultOpen?: boolean;
  className?: string;
}

function columnOption(table: Table, column: Column, whyNot: string | null): Option {
  return {
    value: `column ${column.name}`,
    label: column.name,
    icon: <TypeIcon column={column} table={table} />,
    hint: [columnRole(column, table), shortType(column)].filter(Boolean).join(" · "),
    description: whyNot ?? column.comment,
    disabled: whyNot !== null,
  };
}

function parentOption(key: ForeignKey): Option {
  return {
    value: `parent ${key.name}`,
    label: `${key.parent.name} ›`,
    icon: <ChevronRight aria-hidden className="size-3.5" />,
    hint: `by ${key.columns.join(", ")}`,
    group: "A parent’s columns",
  };
}

export function ColumnPicker(props: ColumnPickerProps): ReactElement {
  const { table, value, onChange, onParent, whyNot, prefix } = props;
  const [open, setOpen] = useState(props.defaultOpen ?? false);
  const chosen = table.columns.find((column) => column.name === value);
  const parents = onParent ? table.foreignKeys : [];
  // A form may hold many pickers over hundreds of columns, so only an open one lists them.
  const columns = open ? table.columns.map((column) => columnOption(table, column, whyNot?.(column) ?? null)) : [];

  const choose = (id: string): void => {
    const column = table.columns.find((each) => id === `column ${each.name}`);
    const key = parents.find((each) => id === `parent ${each.name}`);
    if (column) onChange(column);
    else if (key) onParent?.(key);
  };
  const display = (value || prefix) && (
    <span
      className="flex items-center gap-1.5"
      title={chosen && [shortType(chosen), chosen.comment].filter(Boolean).join(": ")}
    >
      {chosen && <TypeIcon column={chosen} table={table} />}
      {prefix && <span className="truncate text-muted">{prefix}</span>}
      <span className="max-w-full shrink-0 truncate">{value}</span>
    </span>
  );
  return (
    <Combobox
      label={props.label}
      placeholder={props.placeholder ?? "Choose a column"}
      searchPlaceholder="Find a column"
      className={props.className}
      invalid={props.invalid}
      defaultOpen={props.defaultOpen}
      options={[...columns, ...parents.map(parentOption)]}
      display={display || ""}
      value={value ? `column ${value}` : null}
      onChange={choose}
      onOpenChange={setOpen}
    />
  );
}
