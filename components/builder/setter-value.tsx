"use client";

import { Variable } from "lucide-react";
import { type ReactElement, useContext } from "react";
import { FilterGroup } from "@/components/filter/filter-group";
import { PlanContext, useProblemAt } from "@/components/filter/plan-context";
import { Literal, ParameterPicker, ValueFields } from "@/components/filter/value-fields";
import { kindOf, useValueKinds, VALUE_KINDS, type ValueKind } from "@/components/filter/value-kinds";
import { IconButton } from "@/components/ui/controls/button";
import { Select } from "@/components/ui/controls/select";
import type { Column, Table } from "@/server/catalog/types";
import type { PlanPath } from "@/server/kernel/refusal";
import { ADJUSTERS, type AdjusterInput, type AdjusterName, adjustersFor } from "@/server/plan/adjusters";
import type { Adjustment, ParameterValue, SetterValue } from "@/server/plan/types";

interface SetterValueProps<T> {
  table: Table;
  column: Column;
  value: T;
  onChange: (value: T) => void;
  path: PlanPath;
}

const INPUT_TYPES: Partial<Record<AdjusterInput["kind"], string>> = {
  number: "numeric",
  integer: "integer",
  interval: "interval",
  json: "jsonb",
};

/** Replacing with nothing is a common wish; any other blank input is a gap. */
function blankOf(adjust: AdjusterName, index: number): "" | undefined {
  return adjust.startsWith("replace") && index === 1 ? "" : undefined;
}

function AdjusterInputs({ table, column, value, onChange, path }: SetterValueProps<Adjustment>): ReactElement[] {
  const { parameters } = useContext(PlanContext);
  const problem = useProblemAt(path);
  const { inputs } = ADJUSTERS[value.adjust];
  return inputs.map(({ label, kind }, index) => {
    const given = value.with?.[index] ?? "";
    const set = (next: string | ParameterValue | undefined): void =>
      onChange({
        ...value,
        with: inputs.map((_, at) => (at === index ? next : value.with?.[at])) as Adjustment["with"],
      });
    const name = `${column.name}: ${label}`;
    const type = kind === "element" ? column.type.element?.base : INPUT_TYPES[kind];
    const typed = typeof given === "string";
    return (
      <div key={label} className={`flex min-w-0 grow gap-0.5 ${kind === "interval" ? "basis-52" : "basis-28"}`}>
        {typed ? (
          <Literal
            {...(kind === "element" ? { owner: table, column } : {})}
            operand={kind === "element" || kind === "interval" ? kind : undefined}
            label={name}
            placeholder={label}
            invalid={problem !== null && [index, undefined].includes(problem.path?.[path.length + 1] as number)}
            value={given}
            onChange={(text) => set(text || blankOf(value.adjust, index))}
          />
        ) : (
          <ParameterPicker value={given} onChange={set} label={name} />
        )}
        {parameters && (
          <IconButton
            label={typed ? `Make ${label} a parameter` : `Type the ${label} instead`}
            className="mt-0.5"
            onClick={() =>
              set(typed ? { parameter: parameters.declare(label, type ?? "text") } : blankOf(value.adjust, index))
            }
          >
            <Variable />
          </IconButton>
        )}
      </div>
    );
  });
}

function choiceOf(value: SetterValue | undefined): string {
  if (value === null) return "null";
  if (typeof value !== "object") return kindOf(value);
  if ("default" in value) return "default";
  return "adjust" in value ? value.adjust : kindOf(value);
}

/** How a column is set, and the controls that go with that choice. */
export function SetterValueFields({ value, ...part }: SetterValueProps<SetterValue | undefined>): ReactElement {
  const { table, column, onChange } = part;
  const choice = choiceOf(value);
  const { family, base } = column.type;
  const current = Object.hasOwn(VALUE_KINDS, choice) ? (choice as ValueKind) : undefined;
  const { offered, start } = useValueKinds(table, { name: column.name, type: base, text: family === "text" }, current);
  const adjustment = typeof value === "object" && value !== null && "adjust" in value ? value : undefined;
  // Nothing may be computed from a masked column's old value.
  const suited = adjustersFor(family).filter((name) => !column.masked || name === "now");
  const adjusters = [...new Set([...suited, ...(adjustment ? [adjustment.adjust] : [])])];

  const choose = (next: string): void => {
    if (next === "null") onChange(null);
    else if (next === "default") onChange({ default: true });
    else if (Object.hasOwn(ADJUSTERS, next)) {
      const adjust = next as AdjusterName;
      const given = ADJUSTERS[adjust].inputs.map((input, at) =>
        adjustment && ADJUSTERS[adjustment.adjust].inputs[at]?.label === input.label
          ? adjustment.with?.[at]
          : blankOf(adjust, at),
      );
      onChange(given.length > 0 ? { adjust, with: given as Adjustment["with"] } : { adjust });
    } else onChange(start(next as ValueKind));
  };
  const option = (kind: ValueKind): ReactElement => (
    <option key={kind} value={kind}>
      to {VALUE_KINDS[kind]}
    </option>
  );
  const plain = (kind: ValueKind): boolean => kind === "literal" || kind === "empty";

  return (
    <>
      <Select
        aria-label={`How to set ${column.name}`}
        className={choice === "aggregate" || choice === "child" ? "w-72" : "w-40"}
        value={choice}
        onChange={(event) => choose(event.target.value)}
      >
        {offered.filter(plain).map(option)}
        <option value="null" disabled={!column.nullable}>
          to NULL{column.nullable ? "" : " (not allowed)"}
        </option>
        <option value="default" disabled={!column.default && !column.nullable}>
          to its default
        </option>
        {adjusters.length > 0 && (
          <optgroup label="Adjust">
            {adjusters.map((name) => (
              <option key={name} value={name}>
                {ADJUSTERS[name].label}
              </option>
            ))}
          </optgroup>
        )}
        <optgroup label="Compute">{offered.filter((kind) => !plain(kind)).map(option)}</optgroup>
      </Select>
      {value === null || value === "" ? null : typeof value === "object" && "default" in value ? (
        <code className="wrap-anywhere min-w-0 flex-1 py-2 text-muted text-xs">
          {column.default?.expression ?? "NULL"}
        </code>
      ) : typeof value === "object" && "adjust" in value ? (
        <AdjusterInputs {...part} value={value} />
      ) : (
        <ValueFields
          table={table}
          value={value}
          onChange={onChange}
          path={part.path}
          Group={FilterGroup}
          type={{ owner: table, column }}
          label={`New ${column.name}`}
        />
      )}
    </>
  );
}
