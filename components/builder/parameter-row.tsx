"use client";

import { X } from "lucide-react";
import { type ReactElement, useState } from "react";
import { type Control, useController } from "react-hook-form";
import { ValueDateQuestion } from "@/components/editors/date-question";
import { FieldProblem, useProblemAt } from "@/components/filter/plan-context";
import { IconButton } from "@/components/ui/controls/button";
import { Checkbox } from "@/components/ui/controls/checkbox";
import { Combobox } from "@/components/ui/controls/combobox";
import { Field } from "@/components/ui/controls/field";
import { Input } from "@/components/ui/controls/input";
import { typeNamed } from "@/server/plan/dates/within";
import type { BuilderFields } from "./form-model";

const COMMON_TYPES = [
  "text",
  "integer",
  "bigint",
  "numeric",
  "boolean",
  "date",
  "timestamptz",
  "interval",
  "uuid",
  "jsonb",
];

interface ParameterRowProps {
  control: Control<BuilderFields>;
  index: number;
  names: string[];
  used: boolean;
  onRename: (from: string, to: string) => void;
  onRemove: () => void;
}

export function ParameterRow({ control, index, names, used, onRename, onRemove }: ParameterRowProps): ReactElement {
  const { field } = useController({ control, name: `parameters.${index}.parameter` });
  const parameter = field.value;
  const set = (change: Partial<typeof parameter>): void => field.onChange({ ...parameter, ...change });
  const problem = useProblemAt(["parameters", index]);
  // A name takes effect once it is whole: on its way it could pass through another parameter's, and the two would merge.
  const [typed, setTyped] = useState<string>();
  const name = typed?.trim() ?? parameter.name;
  const error =
    name === ""
      ? "It needs a name."
      : names.some((other, at) => other === name && at !== index)
        ? "That name is taken."
        : null;
  const rename = (): void => {
    if (!error && name !== parameter.name) {
      onRename(parameter.name, name);
      set({ name });
    }
    setTyped(undefined);
  };
  return (
    <fieldset
      aria-label={`Parameter ${parameter.name}`}
      className="grid min-w-0 grid-cols-2 gap-2.5 rounded-lg border p-3 text-xs"
    >
      <Field label="Name" error={error}>
        <Input value={typed ?? parameter.name} onChange={(event) => setTyped(event.target.value)} onBlur={rename} />
      </Field>
      <Field label="Type">
        <Combobox
          label="Type"
          allowCustom
          value={parameter.type}
          options={COMMON_TYPES.map((value) => ({ value }))}
          onChange={(type) => set({ type })}
        />
      </Field>
      <Field label="Label in a recipe">
        <Input value={parameter.label ?? ""} onChange={(event) => set({ label: event.target.value })} />
      </Field>
      <Field label="Trial value">
        <Input
          invalid={problem !== null}
          value={parameter.trial}
          onChange={(event) => set({ trial: event.target.value })}
        />
      </Field>
      <div className="col-span-2 empty:hidden">
        <ValueDateQuestion
          type={typeNamed(parameter.type)}
          value={parameter.trial}
          onChange={(trial) => set({ trial })}
        />
      </div>
      <div className="col-span-2 flex flex-wrap items-center justify-between gap-x-2">
        <Checkbox
          label="Optional: left blank, it drops what uses it"
          checked={parameter.required === false}
          onCheckedChange={(optional) => set({ required: optional ? false : undefined })}
        />
        {!used && (
          <IconButton label="Remove the unused parameter" onClick={onRemove}>
            <X />
          </IconButton>
        )}
        <FieldProblem problem={problem} />
      </div>
    </fieldset>
  );
}
