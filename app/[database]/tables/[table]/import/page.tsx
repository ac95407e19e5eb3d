import type { ReactElement } from "react";
import { ImportPage } from "@/components/import/import-page";
import { whyUnchangeable } from "@/server/catalog/changeable";
import { type TablePageProps, tablePage } from "../table-page";

export default function Import(props: TablePageProps): Promise<ReactElement> {
  return tablePage(props, "operator", (table) => {
    const reasons = (["update", "insert", "delete"] as const).map((action) => whyUnchangeable(table, action));
    return <ImportPage table={table} whyNot={reasons.includes(null) ? null : (reasons[0] ?? null)} />;
  });
}
