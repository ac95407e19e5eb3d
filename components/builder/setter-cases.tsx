"use client";

import { ArrowUp, Plus, X } from "lucide-react";
import { type ReactElement, type ReactNode, useState } from "react";
import { FilterGroup } from "@/components/filter/filter-group";
import { newCondition } from "@/components/filter/filter-shape";
import { FieldProblem, isShownByChild, useProblemAt } from "@/components/filter/plan-context";
import { Button, IconButton } from "@/components/ui/controls/button";
import { Checkbox } from "@/components/ui/controls/checkbox";
import type { Column, Table } from "@/server/catalog/types";
import type { PlanPath } from "@/server/kernel/refusal";
import type { Filter, Setter, SetterValue } from "@/server/plan/types";
import { SetterValueFields } from "./setter-value";
import { whereEmpty } from "./step-edits";

interface CaseProps {
  table: Table;
  column: Column;
  setter: Setter;
  onChange: (setter: Setter) => void;
  path: PlanPath;
  /** Its place among several, and the buttons beside that. */
  title?: string;
  children: ReactNode;
}

function Case({ table, column, setter, onChange, path, title, children }: CaseProps): ReactElement {
  const problem = useProblemAt(path, (rest) => rest[0] === "when" || isShownByChild(rest));
  const when = setter.when !== undefined && (
    <FilterGroup
      table={table}
      value={setter.when}
      onChange={(next) => onChange({ ...setter, when: next })}
      path={[...path, "when"]}
      lead="Only when"
    />
  );
  return (
    <fieldset
      aria-label={title ?? `Value of ${column.name}`}
      className={`flex min-w-0 flex-col gap-2 ${title ? "border-l-2 pl-2.5" : ""}`}
    >
      {title && (
        <div className="flex h-7 items-center gap-0.5">
          <Checkbox
            label={title}
            className="mr-auto"
            checked={setter.enabled !== false}
            onCheckedChange={(on) => onChange({ ...setter, enabled: on ? undefined : false })}
          />
          {children}
        </div>
      )}
      <div className="flex flex-wrap items-start gap-1.5">
        <SetterValueFields
          table={table}
          column={column}
          value={setter.value}
          onChange={(value) => onChange({ ...setter, value: value as SetterValue })}
          path={[...path, "value"]}
        />
        <FieldProblem problem={problem} />
      </div>
      {when}
    </fieldset>
  );
}

interface SetterCasesProps {
  table: Table;
  column: Column;
  /** All of the step's setters; those of this column are its cases, and the first that applies wins. */
  set: Setter[];
  onChange: (set: Setter[]) => void;
  path: PlanPath;
}

export function SetterCases({ table, column, set, onChange, path }: SetterCasesProps): ReactElement {
  const cases = [...set.entries()].filter(([, setter]) => setter.column === column.name);
  // Cases have no identity but their place, so after a move their editors start afresh.
  const [moves, setMoves] = useState(0);
  const move = (next: Setter[]): void => {
    setMoves(moves + 1);
    onChange(next);
  };
  const [lastIndex = 0, last] = cases.at(-1) ?? [];
  const open = last?.when !== undefined;
  const limit = (when: Filter | undefined): void => last && onChange(set.with(lastIndex, { ...last, when }));
  const add = (when?: Filter): void =>
    move(set.toSpliced(lastIndex + Number(open), 0, { column: column.name, when } as Setter));
  const action = (words: ReactNode, onClick: () => void): ReactElement => (
    <Button variant="ghost" size="sm" onClick={onClick}>
      {words}
    </Button>
  );
  const several = cases.length > 1;

  return (
    <div className="flex flex-col gap-1.5 pt-1 sm:pl-9">
      {cases.map(([index, setter], place) => {
        const [beforeIndex = 0, before] = cases[place - 1] ?? [];
        const title = setter.when === undefined && index === lastIndex ? "Otherwise" : `Case ${place + 1}`;
        return (
          <Case
            key={`${moves}-${title === "Otherwise" ? cases.length - 1 : place}`}
            table={table}
            column={column}
            setter={setter}
            onChange={(next) => onChange(set.with(index, next))}
            path={[...path, index]}
            title={several ? title : undefined}
          >
            {before && setter.when !== undefined && (
              <IconButton
                label="Try this case earlier"
                onClick={() => move(set.with(index, before).with(beforeIndex, setter))}
              >
                <ArrowUp />
              </IconButton>
            )}
            <IconButton label="Remove the case" onClick={() => move(set.toSpliced(index, 1))}>
              <X />
            </IconButton>
          </Case>
        );
      })}
      <div className="-ml-2 flex flex-wrap">
        {several || open
          ? action(
              <>
                <Plus /> Another case
              </>,
              () => add({ all: [newCondition()] }),
            )
          : action("Only when…", () => limit({ all: [newCondition()] }))}
        {open &&
          action(
            <>
              <Plus /> Otherwise
            </>,
            () => add(),
          )}
        {!several && open && action("Set it in every matched row", () => limit(undefined))}
        {!several &&
          !open &&
          !column.masked &&
          (column.nullable || ["text", "array", "json"].includes(column.type.family)) &&
          action("Only where it is empty", () => limit(whereEmpty(column)))}
      </div>
    </div>
  );
}
