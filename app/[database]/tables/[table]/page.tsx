import type { ReactElement } from "react";
import { RowsGrid } from "@/components/grid/rows-grid";
import { whyReadOnly } from "@/server/browse/describe-table";
import { type TablePageProps, tablePage } from "./table-page";

export default function RowsPage(props: TablePageProps): Promise<ReactElement> {
  return tablePage(props, "viewer", (table) => (
    <RowsGrid key={table.oid} table={table} whyReadOnly={whyReadOnly(table)} />
  ));
}
