import { bigint, boolean, jsonb, primaryKey, text } from "drizzle-orm/pg-core";
import type { NamedAt } from "../types/names";
import type { ColumnRule, TableRule } from "../types/rules";
import { setwise } from "./setwise";

/** What an admin has said about a table. It binds everybody, admins and the command line included. */
export const tableRules = setwise.table(
  "table_rules",
  {
    schema: text("schema").notNull(),
    table: text("table").notNull(),
    /** With the columns' numbers, it tells of a rename until `namedAt` is set. */
    tableOid: bigint("table_oid", { mode: "number" }).notNull(),
    access: text("access").$type<TableRule["access"]>().notNull().default("changeable"),
    deletable: boolean("deletable").notNull().default(true),
    displayColumn: text("display_column"),
    columns: jsonb("columns").$type<ColumnRule[]>().notNull().default([]),
    /** Null until the next reading of the catalog, where the row was written without it. */
    namedAt: jsonb("named_at").$type<NamedAt>(),
  },
  (rule) => [primaryKey({ columns: [rule.schema, rule.table] })],
);

/** The database's own functions that formulas may call. */
export const allowedFunctions = setwise.table(
  "allowed_functions",
  { schema: text("schema").notNull(), name: text("name").notNull() },
  (allowed) => [primaryKey({ columns: [allowed.schema, allowed.name] })],
);
