"use client";

import type { ReactElement } from "react";
import { ColumnPicker } from "@/components/editors/column-picker";
import type { Table } from "@/server/catalog/types";
import { InlineText } from "./inline-text";
import { whyUnreadable } from "./relations";

interface OrderPickerProps {
  table: Table;
  value: string | undefined;
  onChange: (column: string) => void;
}

/** The column that says which row is the first, and which the last. */
export function OrderPicker({ table, value, onChange }: OrderPickerProps): ReactElement {
  return (
    <>
      <InlineText>by</InlineText>
      <div className="min-w-0 flex-[1_1_7rem]">
        <ColumnPicker
          table={table}
          value={value ?? null}
          label="Ordered by"
          placeholder="its key"
          whyNot={whyUnreadable}
          onChange={({ name }) => onChange(name)}
        />
      </div>
    </>
  );
}
