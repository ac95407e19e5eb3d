import type { ReactElement } from "react";
import { TypeIcon } from "@/components/editors/type-icon";
import { Badge } from "@/components/ui/feedback/badge";
import { Card } from "@/components/ui/layout/card";
import { DataTable } from "@/components/ui/layout/table";
import { plural } from "@/components/ui/number";
import type { Column, Table } from "@/server/catalog/types";

function marks(table: Table, column: Column): string[] {
  const { privileges } = column;
  const unique = table.uniques.some(({ columns }) => columns.length === 1 && columns[0] === column.name);
  const keyed = table.key.includes(column.name);
  return [
    keyed && "key",
    unique && !(keyed && table.key.length === 1) && "unique",
    !column.nullable && "not NULL",
    column.locked && "locked",
    column.masked && "masked",
    !column.audited && "not audited",
    !privileges.select && "no SELECT",
    !privileges.update && table.columns.some((other) => other.privileges.update) && "no UPDATE",
  ].filter((mark) => mark !== false);
}

function origin(column: Column): string | undefined {
  if (column.generated) return `generated: ${column.generated}`;
  if (column.identity) return `identity, ${column.identity === "always" ? "always" : "by default"}`;
  return column.default?.expression;
}

export function ColumnsCard({ table }: { table: Table }): ReactElement {
  return (
    <Card title={plural(table.columns.length, "column")} flush>
      <DataTable label="Columns">
        <thead>
          <tr>
            {["Name", "Type", "Default", "Rules", "Comment"].map((heading) => (
              <th key={heading} scope="col">
                {heading}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {table.columns.map((column) => {
            const { declared, sized, labels, element } = column.type;
            const more = (labels ?? element?.labels)?.join(", ") ?? (declared !== sized && `a domain over ${sized}`);
            return (
              <tr key={column.name}>
                <th scope="row">
                  <span className="flex items-center gap-1.5 whitespace-nowrap">
                    <TypeIcon column={column} table={table} />
                    {column.name}
                  </span>
                </th>
                <td>
                  <code className="whitespace-nowrap font-mono text-xs">{declared}</code>
                  {more && <p className="max-w-xs text-muted text-xs">{more}</p>}
                </td>
                <td className="wrap-anywhere min-w-40 max-w-xs font-mono text-xs">{origin(column)}</td>
                <td>
                  <div className="flex gap-1">
                    {marks(table, column).map((mark) => (
                      <Badge key={mark} tone={mark === "key" ? "accent" : "neutral"}>
                        {mark}
                      </Badge>
                    ))}
                  </div>
                </td>
                <td className="wrap-anywhere min-w-40 text-muted">{column.comment}</td>
              </tr>
            );
          })}
        </tbody>
      </DataTable>
    </Card>
  );
}
