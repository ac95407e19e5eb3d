import Link from "next/link";
import type { ReactElement } from "react";
import { paths } from "@/components/client/paths";
import { Badge } from "@/components/ui/feedback/badge";
import { Card } from "@/components/ui/layout/card";
import { DataTable } from "@/components/ui/layout/table";
import type { ForeignKey, ReferentialAction } from "@/server/catalog/types";
import type { TableName } from "@/server/plan/types";

const EFFECTS: Record<ReferentialAction, string> = {
  "no-action": "is refused",
  restrict: "is refused",
  cascade: "cascades",
  "set-null": "sets NULL",
  "set-default": "sets the default",
};

export function TableLink({ database, table }: { database: string; table: TableName }): ReactElement {
  return (
    <Link prefetch={false} href={paths.table(database, table)} className="link">
      {table.schema === "public" ? table.name : `${table.schema}.${table.name}`}
    </Link>
  );
}

export function RelationsCard(props: { database: string; title: string; keys: ForeignKey[] }): ReactElement | null {
  const { database, title, keys } = props;
  if (keys.length === 0) return null;
  return (
    <Card title={title} flush>
      <DataTable label={title}>
        <thead>
          <tr>
            {["Child", "Parent", "Deleting a parent", "Changing its key", "Name"].map((heading) => (
              <th key={heading} scope="col">
                {heading}
              </th>
            ))}
          </tr>
        </thead>
        <tbody className="whitespace-nowrap">
          {keys.map((key) => (
            <tr key={JSON.stringify([key.child, key.parent, key.name])}>
              <td>
                <TableLink database={database} table={key.child} /> ({key.columns.join(", ")})
                {!key.indexed && <Badge className="ml-2">no index</Badge>}
              </td>
              <td>
                <TableLink database={database} table={key.parent} /> ({key.parentColumns.join(", ")})
              </td>
              <td>{EFFECTS[key.onDelete]}</td>
              <td>{EFFECTS[key.onUpdate]}</td>
              <td className="font-mono text-muted text-xs">{key.name}</td>
            </tr>
          ))}
        </tbody>
      </DataTable>
    </Card>
  );
}
