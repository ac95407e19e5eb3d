"use client";

import { useRouter } from "next/navigation";
import { type FormEvent, type ReactElement, useState } from "react";
import { saveRetention } from "@/app/[database]/settings/retention/actions";
import { callApi } from "@/components/client/api";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { useAction } from "@/components/client/use-action";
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

const CHOICES = [
  { value: "always", label: "Keep for ever" },
  { value: "days", label: "Drop after a time" },
] as const;

export function RetentionForm({ state }: { state: RetentionState }): ReactElement {
  const { database } = useConsole();
  const router = useRouter();
  const [keep, setKeep] = useState<"always" | "days">(state.days === null ? "always" : "days");
  const [days, setDays] = useState(String(state.days ?? 365));
  const [toDrop, setToDrop] = useState<{ runs: number; rows: number } | null>(null);
  const { run, busy, problem } = useAction();

  const save = async (): Promise<void> => {
    const outcome = await run(() => saveRetention(database, keep === "days" ? Number(days) : null));
    setToDrop(null);
    if (!outcome.ok) return;
    const { runs = 0, broken = [] } = outcome.value ?? {};
    toast(runs > 0 ? `Saved, and dropped the values of ${plural(runs, "run")}.` : "Saved.", "success");
    if (broken.length > 0)
      toast(`Kept the values of ${plural(broken.length, "run")} that did not verify. See the audit trail.`, "danger");
    router.refresh();
  };
  const submit = async (event: FormEvent): Promise<void> => {
    event.preventDefault();
    if (keep === "always") return save();
    const counted = await run(() =>
      callApi<{ runs: number; rows: number }>(paths.api(database, "history/old-values", { days })),
    );
    if (counted.ok && counted.value.runs > 0) setToDrop(counted.value);
    else if (counted.ok) await save();
  };
  const invalid = problem?.code === "invalid-days";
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
            <Segmented label="How long values are kept" value={keep} onChange={setKeep} options={CHOICES} />
            {keep === "days" && (
              <Field label="Days after a run has ended" error={invalid ? problem.message : undefined}>
                <Input
                  inputMode="numeric"
                  className="w-28"
                  value={days}
                  onChange={(event) => setDays(event.target.value)}
                />
              </Field>
            )}
            <p className="text-muted">
              A run whose values are dropped can no longer be undone or exported. Its record stays: who, when, why, the
              plan, the SQL and the counts. The chain still verifies.
            </p>
            {!invalid && <ProblemMessage problem={problem} />}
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
          <Button variant="danger" busy={busy} onClick={save}>
            Save and drop
          </Button>
        </DialogActions>
      </Dialog>
    </>
  );
}
