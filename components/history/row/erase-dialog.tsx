"use client";

import { Eraser } from "lucide-react";
import { useRouter } from "next/navigation";
import { type FormEvent, type ReactElement, useState } from "react";
import { eraseRowValues } from "@/app/[database]/tables/[table]/row/actions";
import { useConsole } from "@/components/client/console";
import { useAction } from "@/components/client/use-action";
import { Button } from "@/components/ui/controls/button";
import { Checkbox } from "@/components/ui/controls/checkbox";
import { Field } from "@/components/ui/controls/field";
import { Input } from "@/components/ui/controls/input";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { plural } from "@/components/ui/number";
import { Dialog, DialogActions } from "@/components/ui/overlays/dialog";
import { toast } from "@/components/ui/overlays/toast";
import type { TableName } from "@/server/plan/types";

export function EraseDialog({ row, name }: { row: { table: TableName; key: string[] }; name: string }): ReactElement {
  const { database } = useConsole();
  const router = useRouter();
  const [reason, setReason] = useState("");
  const [plans, setPlans] = useState(false);
  const { run, busy, problem } = useAction();
  const erase = async (event: FormEvent): Promise<void> => {
    event.preventDefault();
    const outcome = await run(() => eraseRowValues(database, { ...row, reason, plans }));
    if (!outcome.ok) return;
    toast(`Erased this row from ${plural(outcome.value.runs.length, "run")}.`, "success");
    router.refresh();
  };
  return (
    <Dialog
      title="Erase this row from the journal?"
      description={`Every journalled value of the row with ${name} goes for good, and those changes can no longer be undone. The row in the table, and rows of other tables, stay as they are.`}
      trigger={
        <Button>
          <Eraser />
          Erase…
        </Button>
      }
    >
      <form onSubmit={erase} className="flex flex-col gap-3">
        <Field label="Reason" hint="It stays in the audit trail, so leave personal details out.">
          <Input required value={reason} onChange={(event) => setReason(event.target.value)} />
        </Field>
        <Checkbox
          checked={plans}
          onCheckedChange={setPlans}
          label="Also erase the plans and SQL of those runs"
          hint="They may quote the row’s values. Who ran them, when and why stays."
        />
        <ProblemMessage problem={problem} />
        <DialogActions>
          <Button type="submit" variant="danger" busy={busy}>
            Erase for good
          </Button>
        </DialogActions>
      </form>
    </Dialog>
  );
}
