"use client";

import { ArrowDown, ArrowUp, Code, Trash2 } from "lucide-react";
import { type ReactElement, useEffect, useEffectEvent, useRef, useState } from "react";
import { type Control, useController } from "react-hook-form";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { useApiQuery } from "@/components/client/queries/use-api-query";
import { FieldProblem, useProblemAt } from "@/components/filter/plan-context";
import { Button, IconButton } from "@/components/ui/controls/button";
import { Select } from "@/components/ui/controls/select";
import { Badge } from "@/components/ui/feedback/badge";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { SkeletonRows } from "@/components/ui/feedback/skeleton";
import { tableName } from "@/components/values/table-name";
import type { Target } from "@/server/browse/describe-target";
import type { Setter, Step } from "@/server/plan/types";
import { stepTable } from "@/server/plan/walk";
import type { BuilderFields } from "./form-model";
import { asDelete, asUpdate } from "./step-edits";
import { StepFields } from "./step-fields";
import { ORDER_FIELDS } from "./step-order";
import { SQL_FIELDS } from "./step-sql";

const SHOWN_BY_CHILD = ["where", "set", ...ORDER_FIELDS, ...SQL_FIELDS];

interface StepCardProps {
  control: Control<BuilderFields>;
  index: number;
  count: number;
  /** The page's own table, which needs no loading. */
  known: Target;
  onMove: (to: number) => void;
  onRemove: () => void;
}

export function StepCard({ control, index, count, known, onMove, onRemove }: StepCardProps): ReactElement {
  const { database, actor } = useConsole();
  const { field } = useController({ control, name: `steps.${index}.step` });
  const step = field.value as Step;
  const name = stepTable(step);
  const path = ["steps", index];
  const loaded = useApiQuery<Target>(paths.api(database, "target"), name);
  const target =
    loaded.latest ?? (known.table.schema === name.schema && known.table.name === name.name ? known : undefined);
  const problem = useProblemAt(path, (rest) => target !== undefined && SHOWN_BY_CHILD.includes(rest[0] ?? ""));
  const [showSql, setShowSql] = useState(false);
  const setters = useRef<Setter[]>([]);

  // The table may have changed while its plan was open.
  const namesUnknown = useProblemAt(path)?.code.startsWith("unknown-") ?? false;
  const reload = useEffectEvent(loaded.retry);
  useEffect(() => {
    const listener = (): void => reload();
    if (namesUnknown) listener();
    window.addEventListener("focus", listener);
    return () => window.removeEventListener("focus", listener);
  }, [namesUnknown]);

  const switchAction = (): void => {
    if (step.action === "delete") field.onChange(asUpdate(step, setters.current));
    else if (step.action === "update" && !step.join) {
      setters.current = step.set;
      field.onChange(asDelete(step));
    }
  };
  const said = step.action !== "import" && problem?.message === target?.whyNot[step.action];

  return (
    <section aria-label={`Step ${index + 1}`} className="flex flex-col gap-3 border-b px-4 py-3.5">
      <div className="flex items-center gap-1.5">
        {count > 1 && <Badge>{index + 1}</Badge>}
        {step.action === "import" ? (
          <span className="font-medium">Import</span>
        ) : (
          <Select aria-label="Action" className="shrink-0 font-medium" value={step.action} onChange={switchAction}>
            <option value="update">Update</option>
            <option value="delete" disabled={step.action === "update" && step.join !== undefined}>
              Delete
            </option>
          </Select>
        )}
        <h2 className="wrap-anywhere mr-auto min-w-0 text-muted">
          rows of <span className="font-medium text-ink">{tableName(name)}</span>
        </h2>
        {actor.formulas && step.action !== "import" && (
          <IconButton label="Alias, WITH and join" aria-expanded={showSql} onClick={() => setShowSql(!showSql)}>
            <Code />
          </IconButton>
        )}
        {count > 1 && (
          <>
            <IconButton
              label="Move the step up"
              aria-disabled={index === 0}
              className="aria-disabled:opacity-40"
              onClick={() => index > 0 && onMove(index - 1)}
            >
              <ArrowUp />
            </IconButton>
            <IconButton
              label="Move the step down"
              aria-disabled={index === count - 1}
              className="aria-disabled:opacity-40"
              onClick={() => index < count - 1 && onMove(index + 1)}
            >
              <ArrowDown />
            </IconButton>
            <IconButton label="Remove the step" onClick={onRemove}>
              <Trash2 />
            </IconButton>
          </>
        )}
      </div>
      {problem && !said && target && (
        <div>
          <FieldProblem problem={problem} />
        </div>
      )}
      {target ? (
        <StepFields
          target={target}
          step={step}
          onChange={field.onChange}
          path={path}
          showSql={showSql}
          brief={count > 1}
        />
      ) : loaded.problem ? (
        <ProblemMessage
          problem={loaded.problem}
          action={
            <Button size="sm" onClick={loaded.retry}>
              Try again
            </Button>
          }
        />
      ) : (
        <SkeletonRows rows={4} />
      )}
    </section>
  );
}
