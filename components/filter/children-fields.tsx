"use client";

import { ListFilter, X } from "lucide-react";
import { type ReactElement, useState } from "react";
import { useTableInfo } from "@/components/client/queries/use-catalog";
import { Button, IconButton } from "@/components/ui/controls/button";
import { Combobox } from "@/components/ui/controls/combobox";
import { tableName } from "@/components/values/table-name";
import type { Table } from "@/server/catalog/types";
import type { Children, Filter } from "@/server/plan/types";
import type { PlanNodeProps } from "./editor-props";
import { newCondition } from "./filter-shape";
import { childKey, childKeys, childrenBy } from "./relations";

export function useChildTable(table: Table, name: string, children: Children): Table | undefined {
  return useTableInfo(childKey(table, name, children)?.child ?? null).table;
}

interface ChildPickerProps {
  table: Table;
  name: string;
  relation: Children;
  /** It has just been added, so it starts open. */
  fresh?: boolean;
  onChange: (name: string, relation: Children) => void;
}

/** Picks a table whose rows point at this one's, and by which key. */
export function ChildPicker({ table, name, relation, fresh, onChange }: ChildPickerProps): ReactElement {
  const keys = childKeys(table);
  const chosen = childKey(table, name, relation);
  const at = keys.findIndex(
    (key) => JSON.stringify([key.child, key.columns]) === JSON.stringify([chosen?.child, chosen?.columns]),
  );
  return (
    <Combobox
      label="Related table"
      placeholder="Choose a table"
      className="w-auto flex-[1_1_9rem]"
      value={String(at)}
      display={relation.by ? `${name} by ${relation.by}` : name}
      defaultOpen={fresh && name === ""}
      invalid={name !== "" && !chosen}
      empty="No table points at this one."
      options={keys.map((key, index) => ({
        value: String(index),
        label: tableName(key.child),
        hint: `by ${key.columns.join(", ")}`,
      }))}
      onChange={(index) => {
        const key = keys[Number(index)];
        if (key && Number(index) !== at) onChange(key.child.name, childrenBy(table, key));
      }}
    />
  );
}

interface ChildFilterProps extends Omit<PlanNodeProps<Filter | undefined>, "table"> {
  child: Table | undefined;
  required?: boolean;
}

/** Which of the children count. */
export function ChildFilter({ child, value, onChange, path, Group, required }: ChildFilterProps): ReactElement | null {
  const [opened, setOpened] = useState(false);
  const narrow = (): void => {
    setOpened(true);
    onChange({ all: [newCondition()] });
  };
  if (!child) return null;
  if (value === undefined) {
    return (
      <Button variant="ghost" size="sm" className="my-0.5" onClick={narrow}>
        <ListFilter /> Add a condition on them
      </Button>
    );
  }
  return (
    <div className="flex min-w-0 basis-full items-start gap-1 border-l-2 pl-2.5">
      <Group
        table={child}
        value={value}
        onChange={onChange}
        path={[...path, "where"]}
        lead={`${child.name} where`}
        opened={opened}
      />
      {!required && (
        <IconButton label={`Take all ${child.name}`} className="mt-0.5" onClick={() => onChange(undefined)}>
          <X />
        </IconButton>
      )}
    </div>
  );
}
