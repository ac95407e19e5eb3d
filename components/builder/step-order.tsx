"use client";

import { Plus, X } from "lucide-react";
import { type ReactElement, useState } from "react";
import { ColumnPicker } from "@/components/editors/column-picker";
import { InlineText } from "@/components/filter/inline-text";
import { FieldProblem, useProblemAt } from "@/components/filter/plan-context";
import { whyUnreadable } from "@/components/filter/relations";
import { Button, IconButton } from "@/components/ui/controls/button";
import { Input } from "@/components/ui/controls/input";
import { Select } from "@/components/ui/controls/select";
import type { Table } from "@/server/catalog/types";
import type { PlanPath } from "@/server/kernel/refusal";
import type { Ordering } from "@/server/plan/types";
import type { FilteredStep } from "./step-edits";

export const ORDER_FIELDS: PlanPath = ["orderBy", "limit", "offset"];

interface StepOrderProps {
  table: Table;
  step: FilteredStep;
  onChange: (step: FilteredStep) => void;
  path: PlanPath;
}

/** Text that is no whole number stays in the step as a gap: dropping it would lift the limit. */
function readWhole(text: string): number | undefined {
  if (text === "") return undefined;
  return /^\d{1,15}$/.test(text) ? Number(text) : (text as unknown as number);
}

export function StepOrder({ table, step, onChange, path }: StepOrderProps): ReactElement {
  const problem = useProblemAt(path, (rest) => !ORDER_FIELDS.includes(rest[0] ?? ""));
  const order = step.orderBy ?? [];
  const used = order.length > 0 || step.limit !== undefined || step.offset !== undefined;
  const [open, setOpen] = useState(used);
  const setOrder = (next: Ordering[]): void => onChange({ ...step, orderBy: next.length > 0 ? next : undefined });
  const count = (field: "limit" | "offset", label: string, placeholder: string): ReactElement => (
    <Input
      aria-label={label}
      inputMode="numeric"
      className="w-24 text-right tabular-nums"
      placeholder={placeholder}
      invalid={typeof step[field] === "string"}
      value={step[field] ?? ""}
      onChange={(event) => onChange({ ...step, [field]: readWhole(event.target.value) })}
    />
  );

  return (
    <div className="flex flex-col gap-2">
      {(open || used) && (
        <div className="flex flex-wrap gap-1.5">
          <InlineText>Only the first</InlineText>
          {count("limit", "Limit", "all")}
          <InlineText>after skipping</InlineText>
          {count("offset", "Offset", "0")}
        </div>
      )}
      {order.map((ordering, index) => (
        <div key={index} className="flex items-center gap-1.5">
          <InlineText>{index === 0 ? "Ordered by" : "then by"}</InlineText>
          <div className="min-w-0 flex-1">
            <ColumnPicker
              table={table}
              value={ordering.column || null}
              label="Order by"
              whyNot={whyUnreadable}
              onChange={({ name }) => setOrder(order.with(index, { ...ordering, column: name }))}
            />
          </div>
          <Select
            aria-label="Direction"
            value={ordering.direction ?? "asc"}
            onChange={(event) =>
              setOrder(order.with(index, { ...ordering, direction: event.target.value as "asc" | "desc" }))
            }
          >
            <option value="asc">ascending</option>
            <option value="desc">descending</option>
          </Select>
          <IconButton label="Remove the ordering" onClick={() => setOrder(order.toSpliced(index, 1))}>
            <X />
          </IconButton>
        </div>
      ))}
      <FieldProblem problem={problem} />
      <Button
        variant="ghost"
        size="sm"
        className="-mt-1.5 -ml-1.5 self-start"
        onClick={() => (open || used ? setOrder([...order, { column: "" }]) : setOpen(true))}
      >
        <Plus /> {open || used ? "Order by" : "Limit or order"}
      </Button>
    </div>
  );
}
