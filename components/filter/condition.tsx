"use client";

import type { ReactElement } from "react";
import { Checkbox } from "@/components/ui/controls/checkbox";
import { Combobox } from "@/components/ui/controls/combobox";
import { Input } from "@/components/ui/controls/input";
import { Select } from "@/components/ui/controls/select";
import type { Column } from "@/server/catalog/types";
import { operatorsFor } from "@/server/plan/operators";
import type {
  AggregateComparison,
  ColumnComparison,
  ColumnValue,
  DuplicatesFilter,
  Filter,
  RelatedFilter,
} from "@/server/plan/types";
import { AggregateFields } from "./aggregate-fields";
import { ChildFilter, ChildPicker, useChildTable } from "./children-fields";
import { ColumnPath } from "./column-path";
import { ComparisonFields } from "./comparison-fields";
import type { PlanNodeProps } from "./editor-props";
import { formatJsonPath, type GroupFilter, newCondition, parseJsonPath } from "./filter-shape";
import { FormulaField } from "./formula-field";
import { InlineText } from "./inline-text";
import { OrderPicker } from "./order-picker";
import { FieldProblem, isShownByChild, useProblemAt } from "./plan-context";
import { columnOf } from "./relations";

function Comparison({ value, onChange, fresh, ...part }: PlanNodeProps<ColumnComparison>): ReactElement {
  const choose = (next: ColumnValue, column?: Column, before?: Column): void => {
    // After a column was dropped or renamed, what was typed for it carries over.
    const alike = value.column !== "" && (!before || before.type.base === column?.type.base);
    const fits =
      column && (value.path ? column.type.family === "json" : operatorsFor(column.type.family).includes(value.op));
    onChange(
      alike && fits ? { ...value, ...next } : { ...next, op: column?.type.family === "array" ? "contains" : "eq" },
    );
  };
  return (
    <ColumnPath table={part.table} value={value} onChange={choose} label="Column" fresh={fresh}>
      {(owner, column) =>
        value.column !== "" && (
          <>
            {(column?.type.family === "json" || value.path) && (
              <Input
                aria-label={`Path within ${value.column}`}
                placeholder="key.key (optional)"
                className="w-auto flex-[1_1_8rem]"
                value={formatJsonPath(value.path)}
                onChange={(event) => onChange({ ...value, path: parseJsonPath(event.target.value) })}
              />
            )}
            <ComparisonFields
              {...part}
              key={value.column}
              subject={value.column}
              family={value.path ? "text" : (column?.type.family ?? "other")}
              type={value.path ? {} : { owner, column }}
              value={value}
              onChange={(test) => onChange({ ...value, ...test })}
            />
          </>
        )
      }
    </ColumnPath>
  );
}

function AggregateCondition({ value, onChange, ...part }: PlanNodeProps<AggregateComparison>): ReactElement {
  const test = { op: value.op, value: value.value, ignoreCase: value.ignoreCase };
  return (
    <AggregateFields
      {...part}
      value={value}
      onChange={(aggregate) => onChange({ ...aggregate, ...test })}
      test={(owner, column) => (
        <ComparisonFields
          {...part}
          subject={value.aggregate}
          family={column?.type.family ?? "number"}
          type={{ owner, column }}
          value={test}
          onChange={(next) => onChange({ ...value, ...next })}
        />
      )}
    />
  );
}

function Related({ table, value, onChange, path, Group, fresh }: PlanNodeProps<RelatedFilter>): ReactElement {
  const child = useChildTable(table, value.related, value);
  const set = (next: RelatedFilter): void =>
    onChange(next.has === "all" && !next.where ? { ...next, where: { all: [newCondition()] } } : next);
  return (
    <>
      <Select
        aria-label="How many related rows"
        value={value.has}
        onChange={(event) => set({ ...value, has: event.target.value as RelatedFilter["has"] })}
      >
        <option value="any">has any</option>
        <option value="none">has no</option>
        <option value="all">has only</option>
      </Select>
      <ChildPicker
        table={table}
        name={value.related}
        fresh={fresh}
        relation={value}
        onChange={(related, relation) => set({ related, has: value.has, ...relation })}
      />
      <ChildFilter
        child={child}
        value={value.where}
        onChange={(where) => set({ ...value, where })}
        path={path}
        Group={Group}
        required={value.has === "all"}
      />
      {value.has === "all" && <p className="basis-full text-muted text-xs">A row with none at all matches too.</p>}
    </>
  );
}

function Duplicates({ table, value, onChange }: PlanNodeProps<DuplicatesFilter>): ReactElement {
  const { duplicates } = value;
  const names = new Set([...table.columns.filter((column) => !column.masked).map(({ name }) => name), ...duplicates]);
  return (
    <>
      <InlineText>is a duplicate by</InlineText>
      <Combobox
        label="Columns that duplicates share"
        placeholder="Choose columns"
        className="w-auto flex-[1_1_9rem]"
        value={duplicates}
        options={[...names].map((name) => ({ value: name, hint: columnOf(table, name)?.type.declared }))}
        onChange={(name) =>
          onChange({
            ...value,
            duplicates: duplicates.includes(name)
              ? duplicates.filter((other) => other !== name)
              : [...duplicates, name],
          })
        }
      />
      <div className="flex min-w-0 basis-full flex-wrap items-center gap-1.5">
        <Select
          aria-label="Which one to keep"
          value={value.keep}
          onChange={(event) => onChange({ ...value, keep: event.target.value as DuplicatesFilter["keep"] })}
        >
          <option value="first">keeping the first</option>
          <option value="last">keeping the last</option>
        </Select>
        <OrderPicker table={table} value={value.orderBy} onChange={(orderBy) => onChange({ ...value, orderBy })} />
        <Checkbox
          label="Ignore case"
          checked={value.ignoreCase ?? false}
          onCheckedChange={(on) => onChange({ ...value, ignoreCase: on || undefined })}
        />
      </div>
    </>
  );
}

type ConditionProps = Omit<PlanNodeProps<Filter>, "value"> & { value: Exclude<Filter, GroupFilter> };

function Fields({ value, ...part }: ConditionProps): ReactElement {
  if (value === "all-rows") return <p className="py-1.5 font-medium">Every row of {part.table.name}</p>;
  if ("related" in value) return <Related {...part} value={value} />;
  if ("duplicates" in value) return <Duplicates {...part} value={value} />;
  if ("aggregate" in value) return <AggregateCondition {...part} value={value} />;
  if ("column" in value) return <Comparison {...part} value={value} />;
  return (
    <FormulaField
      table={part.table}
      value={value.formula}
      onChange={(formula) => part.onChange({ formula })}
      label="Condition formula"
      path={part.path}
    />
  );
}

/** Any filter that is not a group, with its problem beneath it. */
export function Condition(props: ConditionProps): ReactElement {
  const problem = useProblemAt(props.path, isShownByChild);
  return (
    <div className="flex min-w-0 flex-1 flex-wrap items-start gap-x-1.5 gap-y-1">
      <Fields {...props} />
      <FieldProblem problem={problem} />
    </div>
  );
}
