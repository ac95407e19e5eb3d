import { plural } from "@/components/ui/number";
import { tableName } from "@/components/values/table-name";
import type { Footprint } from "@/server/db/types/run";

export function footprintRows(footprint: Footprint): number {
  return footprint.reduce((sum, part) => sum + part.rows, 0);
}

/** "Delete 3 rows in carts, delete 9 rows in cart_items" */
export function footprintText(footprint: Footprint): string {
  const words = footprint
    .filter((part) => part.rows > 0)
    .map(({ action, rows, table }) => `${action} ${plural(rows, "row")} in ${tableName(table)}`)
    .join(", ");
  return words.charAt(0).toUpperCase() + words.slice(1);
}
