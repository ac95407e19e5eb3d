"use client";

import { ArrowRight } from "lucide-react";
import type { ReactElement } from "react";
import { useTableInfo } from "@/components/client/queries/use-catalog";
import { ColumnPicker } from "@/components/editors/column-picker";
import { Select } from "@/components/ui/controls/select";
import { Switch } from "@/components/ui/controls/switch";
import type { ForeignKey, Table } from "@/server/catalog/types";
import type { StagedColumn } from "@/server/db/types/upload";
import { looseName } from "@/server/plan/import-options";
import type { ImportStep } from "@/server/plan/types";
import type { FileSample } from "@/server/uploads/inspect";
import { OptionsSection } from "./options-section";
import { QuestionList } from "./question-list";
import type { EditStep } from "./use-import-step";
import type { ShownQuestion } from "./use-questions";

interface MappingProps {
  table: Table;
  step: ImportStep;
  look: FileSample;
  staged: StagedColumn[];
  questions: ShownQuestion[];
  disabled: boolean;
  edit: EditStep;
}

/** For each header, the column that it goes to: as the step says, or else as the server suggests. */
export function targetsOf({ columns }: ImportStep, look: FileSample): (string | null)[] {
  if (!columns) return look.columns.map(({ suggested }) => suggested);
  const { headers } = look.layout;
  const given = Object.entries(columns);
  const strays = given.filter(([wanted]) => !headers.includes(wanted));
  return headers.map(
    (header) =>
      (given.find(([wanted]) => wanted === header) ??
        strays.find(([wanted]) => looseName(wanted) === looseName(header)))?.[1] ?? null,
  );
}

export function columnsOf(
  look: FileSample,
  targets = look.columns.map(({ suggested }) => suggested),
): Record<string, string> {
  return Object.fromEntries(
    targets.flatMap((target, at) => (target === null ? [] : [[look.layout.headers[at], target]])),
  );
}

interface LookupProps {
  header: string;
  foreignKey: ForeignKey;
  value: string | undefined;
  onChange: (by: string) => void;
}

function LookupChoice({ header, foreignKey, value, onChange }: LookupProps): ReactElement | null {
  const { table: parent } = useTableInfo(foreignKey.parent);
  const [key] = foreignKey.parentColumns;
  if (!parent) return null;
  const choices = parent.columns.filter(
    ({ name, masked, type }) =>
      name === key || name === value || (!masked && ["text", "number", "uuid"].includes(type.family)),
  );
  return (
    <Select
      className="col-start-2 sm:col-start-4"
      aria-label={`What ${header} holds`}
      value={value ?? key}
      onChange={({ target }) => onChange(target.value)}
    >
      {choices.map(({ name }) => (
        <option key={name} value={name}>{`by ${parent.name} › ${name}`}</option>
      ))}
    </Select>
  );
}

export function ColumnMapping({ table, step, look, staged, questions, disabled, edit }: MappingProps): ReactElement {
  const { headers } = look.layout;
  const targets = targetsOf(step, look);
  const lookups = new Map(Object.entries(step.lookups ?? {}));
  const send = (at: number, column: string | null): void => {
    const next = targets.map((target, index) => (index === at ? column : target === column ? null : target));
    const kept = [...lookups].filter(([name]) => next.includes(name));
    // An answer was given with a view to the column that its cells went to.
    const same = headers.filter((_, index) => next[index] && next[index] === targets[index]).map(looseName);
    const answers = Object.entries(step.read?.columns ?? {}).filter(([header]) => same.includes(looseName(header)));
    edit({
      columns: columnsOf(look, next),
      lookups: kept.length > 0 ? Object.fromEntries(kept) : undefined,
      read: { ...step.read, columns: answers.length > 0 ? Object.fromEntries(answers) : undefined },
    });
  };
  const free = (at: number): string | null =>
    look.columns[at]?.suggested ??
    table.columns.find(({ name, generated }) => !generated && !targets.includes(name))?.name ??
    null;

  return (
    <OptionsSection
      title="Columns"
      note={`${targets.filter(Boolean).length} of ${headers.filter(Boolean).length} used`}
    >
      <ul className="flex flex-col gap-2">
        {[...headers.entries()].map(([at, header]) => {
          const target = targets[at] ?? null;
          const foreignKey = table.foreignKeys.find(({ columns }) => columns.length === 1 && columns[0] === target);
          if (!header) return null;
          return (
            <li key={at} className="flex flex-col gap-1.5">
              <fieldset
                disabled={disabled}
                className="grid min-w-0 grid-cols-[auto_minmax(0,1fr)] items-center gap-x-2.5 gap-y-1.5 sm:grid-cols-[auto_minmax(0,1fr)_auto_minmax(0,1fr)]"
              >
                <Switch
                  aria-label={`Use ${header}`}
                  checked={target !== null}
                  onCheckedChange={(on) => send(at, on ? free(at) : null)}
                />
                <div className="min-w-0">
                  <p className="truncate font-medium" title={header}>
                    {header}
                  </p>
                  <p className="truncate text-muted text-xs">
                    {look.layout.hiddenColumns?.includes(at) && "Hidden in the sheet: "}
                    {look.columns[at]?.examples.join(" · ") || "Empty in the first lines"}
                  </p>
                </div>
                <ArrowRight aria-hidden className="size-3.5 text-faint max-sm:hidden" />
                <ColumnPicker
                  className="col-start-2 sm:col-start-4"
                  table={table}
                  label={`Column for ${header}`}
                  placeholder="Not used"
                  value={target}
                  whyNot={({ generated }) => (generated ? "The database computes it." : null)}
                  onChange={({ name }) => send(at, name)}
                />
                {foreignKey && target !== null && (
                  <LookupChoice
                    header={header}
                    foreignKey={foreignKey}
                    value={lookups.get(target) ?? staged.find(({ column }) => column === target)?.lookup ?? undefined}
                    onChange={(by) => edit({ lookups: Object.fromEntries([...lookups, [target, by]]) })}
                  />
                )}
              </fieldset>
              <QuestionList className="sm:ml-9.5" questions={questions.filter((each) => each.header === header)} />
            </li>
          );
        })}
      </ul>
    </OptionsSection>
  );
}
