"use client";

import { type ReactElement, useContext } from "react";
import { IntervalEditor } from "@/components/editors/interval-editor";
import { ValueEditor } from "@/components/editors/value-editor";
import { Input } from "@/components/ui/controls/input";
import { Select } from "@/components/ui/controls/select";
import { Badge } from "@/components/ui/feedback/badge";
import type { Column, Table } from "@/server/catalog/types";
import type { Operator } from "@/server/plan/operators";
import type { ParameterValue, Value } from "@/server/plan/types";
import { AggregateFields, ChildValueFields } from "./aggregate-fields";
import { ColumnPath } from "./column-path";
import type { PlanNodeProps } from "./editor-props";
import { FormulaField } from "./formula-field";
import { isShownByChild, PlanContext, useProblemAt } from "./plan-context";

/** What decides a literal's editor. With no column it is a plain box. */
export interface LiteralType {
  owner?: Table;
  column?: Column;
  operand?: Operator["operand"];
}

interface LiteralProps extends LiteralType {
  value: string;
  onChange: (value: string) => void;
  label: string;
  invalid: boolean;
  placeholder?: string;
}

export function Literal({ owner, column, operand, placeholder, ...editor }: LiteralProps): ReactElement {
  const { value, onChange, label, invalid } = editor;
  return (
    <div
      className={
        operand === "interval" || column?.type.family === "timestamp"
          ? "min-w-0 flex-[2_1_11rem]"
          : "min-w-0 flex-[2_1_6rem]"
      }
    >
      {operand === "interval" ? (
        <IntervalEditor {...editor} />
      ) : owner && column ? (
        <ValueEditor {...editor} table={owner} column={column} operand={operand} />
      ) : (
        <Input
          aria-label={label}
          placeholder={placeholder}
          invalid={invalid}
          value={value}
          onChange={(event) => onChange(event.target.value)}
        />
      )}
    </div>
  );
}

interface ParameterPickerProps {
  value: ParameterValue;
  onChange: (value: ParameterValue) => void;
  label: string;
}

export function ParameterPicker({ value, onChange, label }: ParameterPickerProps): ReactElement {
  const names = useContext(PlanContext).parameters?.names ?? [];
  return (
    <Select
      aria-label={`${label}: parameter`}
      className="flex-[2_1_6rem]"
      value={value.parameter}
      onChange={(event) => onChange({ parameter: event.target.value })}
    >
      {[...new Set([...names, value.parameter])].map((name) => (
        <option key={name} value={name}>{`{${name}}`}</option>
      ))}
    </Select>
  );
}

export interface ValueFieldsProps extends PlanNodeProps<Value | undefined> {
  type: LiteralType;
  label: string;
}

/** The controls of a value of any kind, to stand in a row that wraps. */
export function ValueFields({ type, label, value, ...part }: ValueFieldsProps): ReactElement {
  const { table, onChange, path, fresh } = part;
  const invalid = useProblemAt(path, isShownByChild) !== null;
  if (value === "") return <Badge className="my-1.5 mr-auto">empty text</Badge>;
  if (value === undefined || typeof value === "string") {
    // A cleared box is a gap. The empty string is a kind of its own, chosen on purpose.
    return (
      <Literal
        {...type}
        value={value ?? ""}
        onChange={(text) => onChange(text || undefined)}
        label={label}
        invalid={invalid}
      />
    );
  }
  if ("parameter" in value) return <ParameterPicker value={value} onChange={onChange} label={label} />;
  if ("column" in value)
    return (
      <ColumnPath
        table={table}
        value={value}
        onChange={(next) => onChange(next)}
        label={`${label}: column`}
        fresh={fresh}
      />
    );
  if ("formula" in value) {
    return (
      <FormulaField
        table={table}
        value={value.formula}
        onChange={(formula) => onChange({ formula })}
        label={`${label}: formula`}
        path={path}
      />
    );
  }
  return (
    <div className="flex min-w-0 basis-full flex-wrap items-start gap-1.5">
      {"aggregate" in value ? (
        <AggregateFields {...part} value={value} />
      ) : (
        <ChildValueFields {...part} value={value} />
      )}
    </div>
  );
}
