"use client";

import { Columns3 } from "lucide-react";
import type { ReactElement } from "react";
import { shortType, TypeIcon } from "@/components/editors/type-icon";
import { Button } from "@/components/ui/controls/button";
import { OptionList } from "@/components/ui/controls/option-list";
import { Popover } from "@/components/ui/overlays/popover";
import type { Table } from "@/server/catalog/types";

interface ColumnsMenuProps {
  table: Table;
  shown: string[];
  onChange: (shown: string[]) => void;
}

function ColumnList({ table, shown, onChange }: ColumnsMenuProps): ReactElement {
  const names = table.columns.map((column) => column.name);
  const naming = names.filter((name) => table.key.includes(name) || name === table.displayColumn);
  const options = table.columns.map((column) => ({
    value: column.name,
    icon: <TypeIcon column={column} table={table} />,
    hint: shortType(column),
    disabled: shown.length === 1 && shown[0] === column.name,
  }));
  const toggle = (name: string): void => onChange(names.filter((each) => shown.includes(each) !== (each === name)));
  return (
    <>
      <OptionList
        label="Columns to show"
        searchPlaceholder="Find a column"
        options={options}
        value={shown}
        onChange={toggle}
      />
      <div className="flex justify-between border-t p-1">
        <Button variant="ghost" size="sm" onClick={() => onChange(names)}>
          Show all
        </Button>
        <Button variant="ghost" size="sm" onClick={() => onChange(naming.length > 0 ? naming : names.slice(0, 1))}>
          Hide most
        </Button>
      </div>
    </>
  );
}

export function ColumnsMenu(props: ColumnsMenuProps): ReactElement {
  const { table, shown } = props;
  const trigger = (
    <Button>
      <Columns3 aria-hidden />
      <span className="max-sm:sr-only">Columns</span>
      {shown.length < table.columns.length && (
        <span className="text-muted tabular-nums">{`${shown.length} of ${table.columns.length}`}</span>
      )}
    </Button>
  );
  return (
    <Popover label="Columns" trigger={trigger} className="flex w-80 flex-col overflow-hidden p-0">
      <ColumnList {...props} />
    </Popover>
  );
}
