import type { Column, Table } from "@/server/catalog/types";

export interface ControlProps {
  /** PostgreSQL's text for the value. It changes only where the user changes it. */
  value: string;
  onChange: (value: string) => void;
  label: string;
  invalid?: boolean;
  describedBy?: string;
  autoFocus?: boolean;
}

export interface EditorProps extends ControlProps {
  /** The table that `column` belongs to. */
  table: Table;
  column: Column;
}

interface Aria {
  "aria-label": string;
  "aria-describedby"?: string;
  invalid?: boolean;
  autoFocus?: boolean;
}

/** For an editor's main box. Without a description of its own, it keeps that of the field around it. */
export function ariaProps({ label, invalid, describedBy, autoFocus }: Omit<ControlProps, "value" | "onChange">): Aria {
  return { "aria-label": label, invalid, autoFocus, ...(describedBy ? { "aria-describedby": describedBy } : {}) };
}

/** An array's column as if it held one element; any other column as it is. */
export function elementOf(column: Column): Column {
  return column.type.element ? { ...column, type: column.type.element, valueLabels: null } : column;
}
