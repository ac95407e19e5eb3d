import type { ReactElement } from "react";
import { TableStructure } from "@/components/structure/table-structure";
import { whyReadOnly } from "@/server/browse/describe-table";
import { type TablePageProps, tablePage } from "../table-page";

export default function StructurePage(props: TablePageProps): Promise<ReactElement> {
  return tablePage(props, "viewer", (table, database) => (
    <TableStructure database={database} table={table} whyReadOnly={whyReadOnly(table)} />
  ));
}
