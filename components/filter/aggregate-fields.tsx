"use client";

import { SquareFunction } from "lucide-react";
import { type ReactElement, type ReactNode, useState } from "react";
import { useConsole } from "@/components/client/console";
import { ColumnPicker } from "@/components/editors/column-picker";
import { ValueDateQuestion } from "@/components/editors/date-question";
import { IconButton } from "@/components/ui/controls/button";
import { Combobox } from "@/components/ui/controls/combobox";
import { Input } from "@/components/ui/controls/input";
import { Select } from "@/components/ui/controls/select";
import type { Column, Table } from "@/server/catalog/types";
import type { Aggregate, ChildValue } from "@/server/plan/types";
import { ChildFilter, ChildPicker, useChildTable } from "./children-fields";
import type { PlanNodeProps } from "./editor-props";
import { FormulaField } from "./formula-field";
import { InlineText } from "./inline-text";
import { OrderPicker } from "./order-picker";
import { columnOf, factorsOf, productOf, whyUnreadable } from "./relations";

const AGGREGATES = { count: "count", sum: "sum", avg: "average", min: "lowest", max: "highest" } as const;

function Summand({ table, value, onChange, path }: Omit<PlanNodeProps<Aggregate>, "Group">): ReactElement {
  const { actor } = useConsole();
  const of = value.of ?? "";
  const factors = factorsOf(of, table);
  const [writing, setWriting] = useState(factors === null);
  const set = (text: string): void => onChange({ ...value, of: text });
  if (writing || !factors) {
    return (
      <FormulaField
        table={table}
        value={of}
        onChange={set}
        label={`Formula over ${table.name}`}
        path={[...path, "of"]}
      />
    );
  }
  const [first, second] = factors;
  const numbers = table.columns.filter((column) => column.type.family === "number" && !column.masked);
  return (
    <>
      <div className="min-w-0 flex-[1_1_7rem]">
        <ColumnPicker
          table={table}
          value={first ?? null}
          label={`Column of ${table.name}`}
          whyNot={whyUnreadable}
          onChange={({ name }) => set(productOf(second ? [name, second] : [name]))}
        />
      </div>
      {first && (second || columnOf(table, first)?.type.family === "number") && (
        <Combobox
          label="Multiplied by"
          placeholder="× a column"
          className="w-auto flex-[1_1_7rem]"
          value={second ?? null}
          display={second && `× ${second}`}
          options={[{ value: "", label: "nothing" }, ...numbers.map(({ name }) => ({ value: name }))]}
          onChange={(name) => set(productOf(name ? [first, name] : [first]))}
        />
      )}
      {actor.formulas && (
        <IconButton label="Write it as a formula" className="mt-0.5" onClick={() => setWriting(true)}>
          <SquareFunction />
        </IconButton>
      )}
    </>
  );
}

function Otherwise<T extends Aggregate | ChildValue>({
  value,
  onChange,
  child,
}: Pick<PlanNodeProps<T>, "value" | "onChange"> & { child: Table }): ReactElement {
  const type = columnOf(child, value.of)?.type;
  return (
    <div className="flex flex-wrap gap-x-1.5">
      <InlineText>with none:</InlineText>
      <Input
        aria-label={`Value where there are no ${value.from}`}
        className="w-24"
        placeholder={value.otherwise === "" ? "empty text" : "NULL"}
        value={value.otherwise ?? ""}
        onChange={(event) => onChange({ ...value, otherwise: event.target.value || undefined })}
      />
      {type && (
        <ValueDateQuestion
          type={type}
          value={value.otherwise ?? ""}
          onChange={(otherwise) => onChange({ ...value, otherwise })}
        />
      )}
    </div>
  );
}

interface AggregateFieldsProps extends PlanNodeProps<Aggregate> {
  /** A comparison's test. It is given the child's column where the result has that column's type. */
  test?: (child: Table | undefined, column: Column | undefined) => ReactNode;
}

export function AggregateFields({ table, value, onChange, path, Group, test }: AggregateFieldsProps): ReactElement {
  const child = useChildTable(table, value.from, value);
  const counts = value.aggregate === "count";
  const extreme = child && (value.aggregate === "min" || value.aggregate === "max");
  const factors = extreme ? factorsOf(value.of ?? "", child) : null;
  const choose = (aggregate: Aggregate["aggregate"]): void =>
    onChange({ ...value, aggregate, ...(aggregate === "count" ? { of: undefined, otherwise: undefined } : {}) });
  return (
    <>
      <Select
        aria-label="Aggregate"
        value={value.aggregate}
        onChange={(event) => choose(event.target.value as Aggregate["aggregate"])}
      >
        {Object.entries(AGGREGATES).map(([name, label]) => (
          <option key={name} value={name}>
            {label}
          </option>
        ))}
      </Select>
      <InlineText>{counts ? "of" : "over"}</InlineText>
      <ChildPicker
        table={table}
        name={value.from}
        relation={value}
        onChange={(from, relation) => onChange({ aggregate: value.aggregate, from, ...relation })}
      />
      {child && (!counts || value.of !== undefined) && (
        <div className="flex min-w-0 basis-full flex-wrap gap-1.5">
          <InlineText>of</InlineText>
          <Summand key={child.oid} table={child} value={value} onChange={onChange} path={path} />
        </div>
      )}
      {test?.(child, factors?.length === 1 ? columnOf(child, factors[0]) : undefined)}
      {child && (!counts || value.otherwise !== undefined) && (
        <Otherwise child={child} value={value} onChange={onChange} />
      )}
      <ChildFilter
        child={child}
        value={value.where}
        onChange={(where) => onChange({ ...value, where })}
        path={path}
        Group={Group}
      />
    </>
  );
}

export function ChildValueFields({ table, value, onChange, path, Group }: PlanNodeProps<ChildValue>): ReactElement {
  const child = useChildTable(table, value.from, value);
  return (
    <>
      <Select
        aria-label="Which related row"
        value={value.child}
        onChange={(event) => onChange({ ...value, child: event.target.value as ChildValue["child"] })}
      >
        <option value="last">latest</option>
        <option value="first">first</option>
      </Select>
      <InlineText>of</InlineText>
      <ChildPicker
        table={table}
        name={value.from}
        relation={value}
        onChange={(from, relation) => onChange({ child: value.child, from, of: "", ...relation })}
      />
      {child && (
        <>
          <div className="flex min-w-0 basis-full gap-1.5">
            <OrderPicker table={child} value={value.orderBy} onChange={(orderBy) => onChange({ ...value, orderBy })} />
            <InlineText>take</InlineText>
            <div className="min-w-0 flex-[1_1_7rem]">
              <ColumnPicker
                table={child}
                value={value.of || null}
                label={`Column of ${child.name}`}
                whyNot={whyUnreadable}
                onChange={({ name }) => onChange({ ...value, of: name })}
              />
            </div>
          </div>
          <Otherwise child={child} value={value} onChange={onChange} />
        </>
      )}
      <ChildFilter
        child={child}
        value={value.where}
        onChange={(where) => onChange({ ...value, where })}
        path={path}
        Group={Group}
      />
    </>
  );
}
