import type { TableName } from "@/server/plan/types";

export function tableName(table: TableName): string {
  return table.schema === "public" ? table.name : `${table.schema}.${table.name}`;
}
