"use client";

import { ChevronDown, Plus, X } from "lucide-react";
import { type ReactElement, useRef, useState } from "react";
import { useConsole } from "@/components/client/console";
import { cn } from "@/components/ui/cn";
import { Button, IconButton } from "@/components/ui/controls/button";
import { Select } from "@/components/ui/controls/select";
import { Menu, MenuItem } from "@/components/ui/overlays/menu";
import type { Filter } from "@/server/plan/types";
import { Condition } from "./condition";
import type { GroupProps } from "./editor-props";
import { asGroup, fromGroup, GROUP_MODES, type GroupMode, isGroup, newCondition } from "./filter-shape";
import { FieldProblem, useProblemAt } from "./plan-context";

interface FilterGroupProps extends GroupProps {
  /** Offers "Every row" while it is empty. */
  everyRow?: boolean;
  /** Given for a group within a group. */
  onRemove?: () => void;
}

export function FilterGroup({
  table,
  value,
  onChange,
  path,
  lead,
  opened,
  everyRow,
  onRemove,
}: FilterGroupProps): ReactElement {
  const { actor } = useConsole();
  const { mode, members, pathTo } = asGroup(value);
  const problem = useProblemAt(path, (rest) =>
    members.some((_, index) => pathTo(index).every((part, at) => rest[at] === part)),
  );
  // Members have no identity but their place, so after a removal their editors start afresh.
  const [removals, setRemovals] = useState(0);
  const [fresh, setFresh] = useState(opened ? 0 : undefined);
  const addButton = useRef<HTMLButtonElement>(null);

  const set = (next: Filter[]): void => onChange(fromGroup(mode, next));
  const add = (member: Filter): void => {
    const kept = value === "all-rows" ? [] : members;
    setFresh(kept.length);
    set([...kept, member]);
  };
  const remove = (index: number): void => {
    setRemovals(removals + 1);
    setFresh(undefined);
    set(members.toSpliced(index, 1));
    addButton.current?.focus();
  };
  const related = table.referencedBy.length > 0;

  return (
    <fieldset
      aria-label={lead || "Group"}
      className={cn("flex min-w-0 flex-1 flex-col gap-2.5", onRemove && "rounded-lg border bg-subtle p-2")}
    >
      <div className="flex flex-wrap items-center gap-1.5" hidden={value === "all-rows"}>
        {lead && <span className="wrap-anywhere font-medium">{lead}</span>}
        <Select
          aria-label="How many conditions must hold"
          value={mode}
          onChange={(event) => onChange(fromGroup(event.target.value as GroupMode, members))}
        >
          {Object.entries(GROUP_MODES).map(([name, label]) => (
            <option key={name} value={name}>
              {label}
            </option>
          ))}
        </Select>
        <span className="text-muted">of these hold</span>
        {onRemove && (
          <IconButton label="Remove the group" className="ml-auto" onClick={onRemove}>
            <X />
          </IconButton>
        )}
      </div>
      {members.map((member, index) => {
        const key = `${removals}-${index}`;
        const part = {
          table,
          path: [...path, ...pathTo(index)],
          onChange: (next: Filter) => set(members.with(index, next)),
        };
        return isGroup(member) ? (
          <FilterGroup
            key={key}
            {...part}
            value={member}
            lead=""
            opened={fresh === index}
            onRemove={() => remove(index)}
          />
        ) : (
          <fieldset key={key} aria-label={`Condition ${index + 1}`} className="flex min-w-0 items-start gap-0.5">
            <Condition {...part} value={member} Group={FilterGroup} fresh={fresh === index} />
            <IconButton label="Remove the condition" className="mt-0.5" onClick={() => remove(index)}>
              <X />
            </IconButton>
          </fieldset>
        );
      })}
      <FieldProblem problem={problem} />
      <div className="-mt-1 -ml-1.5 flex flex-wrap items-center">
        <Button ref={addButton} variant="ghost" size="sm" onClick={() => add(newCondition())}>
          <Plus /> Condition
        </Button>
        <Button variant="ghost" size="sm" onClick={() => add({ any: [newCondition()] })}>
          <Plus /> Group
        </Button>
        {related && (
          <Button variant="ghost" size="sm" onClick={() => add({ related: "", has: "any" })}>
            <Plus /> Related
          </Button>
        )}
        <Menu
          trigger={
            <Button variant="ghost" size="sm" aria-label="More kinds of condition">
              More <ChevronDown />
            </Button>
          }
        >
          {related && (
            <MenuItem onSelect={() => add({ aggregate: "count", from: "", op: "gt" })}>
              Count or sum of related rows
            </MenuItem>
          )}
          <MenuItem onSelect={() => add({ duplicates: [], keep: "first" })}>Duplicates</MenuItem>
          {actor.formulas && <MenuItem onSelect={() => add({ formula: "" })}>Formula</MenuItem>}
        </Menu>
        {everyRow && members.length === 0 && (
          <Button
            variant="ghost"
            size="sm"
            className="ml-auto"
            onClick={() => {
              onChange("all-rows");
              addButton.current?.focus();
            }}
          >
            Every row
          </Button>
        )}
      </div>
    </fieldset>
  );
}
