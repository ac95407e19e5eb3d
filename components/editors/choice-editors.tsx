"use client";

import { type ReactElement, useState } from "react";
import { Combobox } from "@/components/ui/controls/combobox";
import type { Option } from "@/components/ui/controls/option-list";
import { VisibleText } from "@/components/values/visible-text";
import type { Choice } from "@/server/browse/types";
import type { EditorProps } from "./editor-props";
import { listedChoices, useChoices, useValueLabels } from "./use-choices";

function option({ value, label }: Choice): Option {
  return { value, label: label ?? value, hint: label && value };
}

/** A value by its name, with the value itself beside it. */
export function NamedValue({ value, name }: { value: string; name?: string }): ReactElement {
  return (
    <>
      <VisibleText text={(name ?? value).slice(0, 200)} />
      {name && <span className="text-muted"> {value}</span>}
    </>
  );
}

/** An enum's labels, or the values that an admin has named. The second kind takes other values too. */
export function ListedEditor({ column, value, onChange, label, invalid }: EditorProps): ReactElement {
  const choices = listedChoices(column);
  return (
    <Combobox
      label={label}
      invalid={invalid}
      options={choices.map(option)}
      allowCustom={!column.type.labels}
      display={value && <NamedValue value={value} name={choices.find((choice) => choice.value === value)?.label} />}
      value={value}
      onChange={onChange}
    />
  );
}

/** A parent row, found by its name or its key. */
export function ParentEditor({ table, column, value, onChange, label, invalid }: EditorProps): ReactElement {
  const [search, setSearch] = useState<string | null>(null);
  const { latest, loading, problem } = useChoices(table, column, search);
  const names = useValueLabels(table, column, value === "" ? [] : [value]);
  const choices = problem ? [] : (latest?.choices ?? []);
  const name = names.get(value) ?? choices.find((choice) => choice.value === value)?.label;
  const group = latest?.more ? "The first matches. Type to find others." : undefined;
  return (
    <Combobox
      label={label}
      invalid={invalid}
      // Those found for earlier text stay in sight, but Enter must not take one.
      options={choices.map((choice) => ({ ...option(choice), group, disabled: loading }))}
      loading={loading}
      empty={problem?.message}
      searchPlaceholder="Search by name or key"
      allowCustom={column.type.family !== "number" || /^-?[\d.]+$/.test(search ?? "")}
      display={value && <NamedValue value={value} name={name} />}
      value={value}
      onChange={onChange}
      onSearch={setSearch}
      onOpenChange={(open) => !open && setSearch(null)}
    />
  );
}
