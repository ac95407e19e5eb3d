"use client";

import type { ReactElement } from "react";
import { FilterEditor } from "@/components/filter/filter-editor";
import { Combobox } from "@/components/ui/controls/combobox";
import { Field } from "@/components/ui/controls/field";
import { Segmented } from "@/components/ui/controls/segmented";
import { Select } from "@/components/ui/controls/select";
import type { Table } from "@/server/catalog/types";
import type { Problem } from "@/server/kernel/refusal";
import type { ImportStep } from "@/server/plan/types";
import { OptionsSection } from "./options-section";
import type { EditStep } from "./use-import-step";

interface ModeProps {
  table: Table;
  step: ImportStep;
  problem: Problem | null;
  disabled: boolean;
  edit: EditStep;
}

const MODES = [
  { value: "update", label: "Update", words: "Changes the rows that the lines match." },
  { value: "insert", label: "Insert", words: "Adds a row for each line." },
  { value: "upsert", label: "Upsert", words: "Changes the rows that the lines match, and adds the others." },
  { value: "delete", label: "Delete", words: "Deletes the rows that the lines match." },
  { value: "sync", label: "Sync", words: "Upserts, and deletes the rows that the file lacks among these:" },
] as const;

const BLANKS = {
  keep: "Keep the value, or use the default",
  null: "NULL",
  empty: "Empty text, else NULL",
  exact: 'NULL, and "" is empty text',
};

export function ModeOptions({ table, step, problem, disabled, edit }: ModeProps): ReactElement {
  const { mode } = step;
  const match = step.match ?? table.key;
  const mapped = Object.values(step.columns ?? {});
  const options = table.columns
    .filter(({ name }) => mapped.includes(name) || match.includes(name))
    .map(({ name, masked }) => ({
      value: name,
      disabled: masked,
      hint: mapped.includes(name) ? undefined : "not in the file",
    }));
  const toggle = (name: string): void => {
    // Columns that the file lacks can only be in the way.
    const next = match.includes(name)
      ? match.filter((each) => each !== name)
      : [...match.filter((each) => mapped.includes(each)), name];
    edit({ match: next.length > 0 ? next : undefined });
  };
  const choose = (next: ImportStep["mode"]): void =>
    edit({
      mode: next,
      where: next === "sync" ? { all: [] } : undefined,
      ...(next === "insert" && { match: undefined }),
    });

  return (
    <OptionsSection title="What to do">
      <fieldset disabled={disabled} className="flex min-w-0 flex-col gap-3">
        <div className="flex flex-col gap-1.5">
          <Segmented label="Mode" value={mode} options={MODES} onChange={choose} />
          <p className="text-muted">{MODES.find(({ value }) => value === mode)?.words}</p>
        </div>
        {mode === "sync" && (
          <FilterEditor
            everyRow
            table={table}
            value={step.where ?? { all: [] }}
            problem={problem}
            onChange={(where) => edit({ where })}
          />
        )}
        <div className="grid gap-3 sm:grid-cols-2">
          {mode !== "insert" && (
            <Field label="Match rows on">
              <Combobox
                label="Match rows on"
                value={match}
                options={options}
                invalid={problem?.code === "no-match-column"}
                onChange={toggle}
              />
            </Field>
          )}
          {mode !== "delete" && (
            <Field label="An empty cell means">
              <Select
                value={step.blank ?? "keep"}
                onChange={({ target }) => edit({ blank: target.value as ImportStep["blank"] })}
              >
                {Object.entries(BLANKS).map(([value, label]) => (
                  <option key={value} value={value}>
                    {label}
                  </option>
                ))}
              </Select>
            </Field>
          )}
        </div>
      </fieldset>
    </OptionsSection>
  );
}
