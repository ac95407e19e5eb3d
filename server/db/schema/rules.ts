import { bigint, boolean, jsonb, primaryKey, text } from "drizzle-orm/pg-core";
import { setwise } from "./setwise";

export interface ColumnRule {
  name: string;
  /** `attnum`, so that the rule follows a rename. */
  number: number;
  locked?: boolean;
  masked?: boolean;
  unaudited?: boolean;
  valueLabels?: Record<string, string>;
  format?: string;
}

/** What an admin has said about a table. It binds everybody, admins and the command line included. */
export const tableRules = setwise.table(
  "table_rules",
  {
    schema: text("schema").notNull(),
    table: text("table").notNull(),
    /** So that the rule follows a rename. */
    tableOid: bigint("table_oid", { mode: "number" }).notNull(),
    access: text("access").$type<"hidden" | "read-only" | "changeable">().notNull().default("changeable"),
    deletable: boolean("deletable").notNull().default(true),
    displayColumn: text("display_column"),
    columns: jsonb("columns").$type<ColumnRule[]>().notNull().default([]),
  },
  (rule) => [primaryKey({ columns: [rule.schema, rule.table] })],
);

export type TableRule = typeof tableRules.$inferSelect;

/** The database's own functions that formulas may call. */
export const allowedFunctions = setwise.table(
  "allowed_functions",
  { schema: text("schema").notNull(), name: text("name").notNull() },
  (allowed) => [primaryKey({ columns: [allowed.schema, allowed.name] })],
);
