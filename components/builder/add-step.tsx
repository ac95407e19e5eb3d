"use client";

import { Plus } from "lucide-react";
import type { ReactElement } from "react";
import { useTableList } from "@/components/client/queries/use-catalog";
import { Button } from "@/components/ui/controls/button";
import { Combobox } from "@/components/ui/controls/combobox";
import { tableName } from "@/components/values/table-name";
import type { TableName } from "@/server/plan/types";

export function AddStep({ onAdd }: { onAdd: (table: TableName) => void }): ReactElement {
  const { tables, problem } = useTableList();
  const changeable = (tables ?? []).filter(
    ({ kind, access }) => (kind === "table" || kind === "partitioned") && access === "changeable",
  );
  return (
    <Combobox
      label="Table of the new step"
      searchPlaceholder="Find a table"
      trigger={
        <Button size="sm">
          <Plus /> Step
        </Button>
      }
      loading={!tables && !problem}
      empty={problem?.message}
      options={changeable.map((table, index) => ({ value: String(index), label: tableName(table) }))}
      onChange={(index) => {
        const table = changeable[Number(index)];
        if (table) onAdd(table);
      }}
    />
  );
}
