import type { NamedAt } from "./names";

export interface ColumnRule {
  name: string;
  /** `attnum`. */
  number: number;
  locked?: boolean;
  masked?: boolean;
  unaudited?: boolean;
  valueLabels?: Record<string, string>;
  format?: string;
}

/** How a stored rule or policy names its table. */
export interface OwnedByTable {
  schema: string;
  table: string;
  namedAt: NamedAt;
}

export interface TableRule extends OwnedByTable {
  access: "hidden" | "read-only" | "changeable";
  deletable: boolean;
  displayColumn: string | null;
  columns: ColumnRule[];
}

export interface PolicyTerms {
  always: boolean;
  deletes: boolean;
  aboveRows: number | null;
  approvers: number;
  approvalHours: number;
  maxRows: number | null;
}

export interface TablePolicy extends OwnedByTable, PolicyTerms {
  id: number;
}
