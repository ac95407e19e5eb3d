"use client";

import type { ReactElement } from "react";
import { ValueDateQuestion } from "@/components/editors/date-question";
import { IntervalEditor } from "@/components/editors/interval-editor";
import { ValueEditor } from "@/components/editors/value-editor";
import { Button } from "@/components/ui/controls/button";
import { Field } from "@/components/ui/controls/field";
import { Input } from "@/components/ui/controls/input";
import { typeNamed } from "@/server/plan/dates/within";
import type { RecipeField } from "@/server/recipes/read";

interface ParameterFieldProps {
  field: RecipeField;
  value: string;
  onChange: (value: string) => void;
  error?: string;
}

export function ParameterField({ field, value, onChange, error }: ParameterFieldProps): ReactElement {
  const label = field.label || field.name;
  const control = { label, value, onChange, invalid: error !== undefined };
  const optional = field.required === false;
  const numeric = /^(numeric|decimal|(small|big)?int|real|double|float)/i.test(field.type);
  return (
    <div className="relative">
      <Field
        label={label}
        error={error}
        hint={optional ? "Optional. Left blank, whatever uses it is left out." : undefined}
      >
        {field.editor ? (
          <ValueEditor {...field.editor} {...control} />
        ) : field.type === "interval" ? (
          <IntervalEditor {...control} />
        ) : (
          <Input
            value={value}
            autoComplete="off"
            placeholder={numeric ? "Number" : field.type}
            onChange={({ target }) => onChange(target.value)}
          />
        )}
      </Field>
      {!field.editor && <ValueDateQuestion type={typeNamed(field.type)} value={value} onChange={onChange} />}
      {optional && value !== "" && (
        <Button
          variant="ghost"
          size="sm"
          aria-label={`Clear ${label}`}
          className="absolute -top-1 right-0 h-6"
          onClick={() => onChange("")}
        >
          Clear
        </Button>
      )}
    </div>
  );
}
