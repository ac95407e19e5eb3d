"use client";

import { useRouter } from "next/navigation";
import { type ReactElement, useState } from "react";
import { z } from "zod";
import { saveRetention } from "@/app/[database]/settings/retention/actions";
import { callApi } from "@/components/client/api";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { useAction } from "@/components/client/use-action";
import { converted, useActionForm } from "@/components/client/use-action-form";
import { Button } from "@/components/ui/controls/button";
import { Field } from "@/components/ui/controls/field";
import { Input } from "@/components/ui/controls/input";
import { Segmented } from "@/components/ui/controls/segmented";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { Card } from "@/components/ui/layout/card";
import { plural } from "@/components/ui/number";
import { Dialog, DialogActions } from "@/components/ui/overlays/dialog";
import { toast } from "@/components/ui/overlays/toast";
import type { RetentionState } from "@/server/audit/retention/retention";
import { retentionDays } from "@/server/inputs/audit";
import type { Outcome } from "@/server/kernel/refusal";

const CHOICES = [
  { value: "always", label: "Keep for ever" },
  { value: "days", label: "Drop after a time" },
] as const;

interface Values {
  keep: "always" | "days";
  days: string;
}

const schema = converted(
  ({ keep, days }: Values) => ({ days: keep === "days" ? Number(days) : null }),
  z.object({ days: retentionDays.nullable() }),
);

interface OldValues {
  runs: number;
  rows: number;
}

export function RetentionForm({ state }: { state: RetentionState }): ReactElement {
  const { database } = useConsole();
  const router = useRouter();
  const [toDrop, setToDrop] = useState<(OldValues & { days: number | null }) | null>(null);
  const action = useAction();

  const save = async (days: number | null): Promise<void> => {
    const outcome = await action.run(() => saveRetention(database, days));
    setToDrop(null);
    if (!outcome.ok) return;
    const { runs = 0, broken = [] } = outcome.value ?? {};
    toast(runs > 0 ? `Saved, and dropped the values of ${plural(runs, "run")}.` : "Saved.", "success");
    if (broken.length > 0)
      toast(`Kept the values of ${plural(broken.length, "run")} that did not verify. See the audit trail.`, "danger");
    router.refresh();
  };
  const defaultValues: Values = { keep: state.days === null ? "always" : "days", days: String(state.days ?? 365) };
  // Submitting only counts what would go. If anything would, a dialog asks before it is saved.
  const { register, watch, setValue, submit, busy, errorAt, problem } = useActionForm({
    schema,
    defaultValues,
    fields: ["days"],
    action,
    send: async ({ days }): Promise<Outcome<OldValues>> =>
      days === null
        ? { ok: true, value: { runs: 0, rows: 0 } }
        : callApi(paths.api(database, "history/old-values", { days })),
    onDone: (old, { days }) => (old.runs > 0 ? setToDrop({ ...old, days }) : save(days)),
  });
  const keep = watch("keep");
  return (
    <>
      <form onSubmit={submit} noValidate>
        <Card
          title="Old and new values"
          description={`The journal holds ${plural(state.rows, "changed row")} of ${plural(state.runs, "run")}, in ${state.size}.`}
          footer={
            <Button type="submit" variant="primary" busy={busy}>
              Save
            </Button>
          }
        >
          <div className="flex max-w-2xl flex-col gap-4">
            <Segmented
              label="How long values are kept"
              value={keep}
              onChange={(value) => setValue("keep", value)}
              options={CHOICES}
            />
            {keep === "days" && (
              <Field label="Days after a run has ended" error={errorAt("days")}>
                <Input inputMode="numeric" className="w-28" defaultValue={defaultValues.days} {...register("days")} />
              </Field>
            )}
            <p className="text-muted">
              A run whose values are dropped can no longer be undone or exported. Its record stays: who, when, why, the
              plan, the SQL and the counts. The chain still verifies.
            </p>
            <ProblemMessage problem={problem} />
          </div>
        </Card>
      </form>
      <Card title="Erasing one row">
        <p className="max-w-2xl text-muted">
          Open the row’s timeline from its table, or click its key on the page of a run, and choose Erase. Its values
          leave the journal of every run, and the erasure is recorded in the audit trail.
        </p>
      </Card>
      <Dialog
        open={toDrop !== null}
        onOpenChange={() => setToDrop(null)}
        size="sm"
        title={`Drop the values of ${plural(toDrop?.runs ?? 0, "run")}?`}
      >
        The old and new values of {plural(toDrop?.rows ?? 0, "row")} go now, for good. Later runs follow as they reach
        that age.
        <DialogActions>
          <Button variant="danger" busy={action.busy} onClick={() => toDrop && save(toDrop.days)}>
            Save and drop
          </Button>
        </DialogActions>
      </Dialog>
    </>
  );
}
