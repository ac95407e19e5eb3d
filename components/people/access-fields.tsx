"use client";

import type { ReactElement } from "react";
import { ROLE_DESCRIPTIONS } from "@/components/client/roles";
import { Checkbox } from "@/components/ui/controls/checkbox";
import { Combobox } from "@/components/ui/controls/combobox";
import { Field } from "@/components/ui/controls/field";
import type { Access } from "@/server/db/schema/accounts";

export interface RecipeName {
  id: number;
  name: string;
}

interface AccessFieldsProps {
  value: Access;
  onChange: (access: Access) => void;
  recipes: RecipeName[];
  /** Offers to take the role away. */
  removable?: boolean;
}

const NONE = { role: null, label: "No access", can: "Cannot open this database" };

export function AccessFields({ value, onChange, recipes, removable }: AccessFieldsProps): ReactElement {
  const limit = value.role === "operator" ? value.recipes : null;
  const toggle = (id: number): void =>
    onChange({
      ...value,
      recipes: limit?.includes(id) ? limit.filter((other) => other !== id) : [...(limit ?? []), id],
    });
  return (
    <>
      <fieldset>
        <legend className="mb-1.5 font-medium">Role</legend>
        <div className="divide-y overflow-hidden rounded-lg border">
          {[...ROLE_DESCRIPTIONS, ...(removable ? [NONE] : [])].map(({ role, label, can }) => (
            <label
              key={label}
              className="flex cursor-pointer items-center gap-3 px-3 py-2 hover:bg-hover/50 has-checked:bg-accent-soft"
            >
              <input
                type="radio"
                name="role"
                checked={role === value.role}
                onChange={() => onChange({ ...value, role })}
                className="size-4 shrink-0 accent-accent-solid"
              />
              <span className="w-17 shrink-0 font-medium">{label}</span>
              <span className="text-muted">{can}</span>
            </label>
          ))}
        </div>
      </fieldset>
      {value.role !== null && value.role !== "admin" && (
        <Checkbox
          label="May write formulas and paste SQL"
          hint="Without this they can still run recipes that hold formulas."
          checked={value.formulas && !limit}
          disabled={limit !== null}
          onCheckedChange={(formulas) => onChange({ ...value, formulas })}
        />
      )}
      {value.role === "operator" && (
        <Checkbox
          label="Limit to chosen recipes"
          hint="They run those, and build no changes of their own."
          checked={limit !== null}
          onCheckedChange={(limited) => onChange({ ...value, recipes: limited ? [] : null })}
        />
      )}
      {limit && (
        <Field label="Recipes" hint={limit.length === 0 && "Until you choose one, they can change nothing."}>
          <Combobox
            label="Recipes"
            value={limit.map(String)}
            options={recipes.map(({ id, name }) => ({ value: String(id), label: name }))}
            empty={recipes.length === 0 ? "This database has no recipes yet." : undefined}
            onChange={(id) => toggle(Number(id))}
          />
        </Field>
      )}
    </>
  );
}
