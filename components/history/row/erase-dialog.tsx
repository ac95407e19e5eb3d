"use client";

import { Eraser } from "lucide-react";
import { useRouter } from "next/navigation";
import type { ReactElement } from "react";
import { Controller } from "react-hook-form";
import { eraseRowValues } from "@/app/[database]/tables/[table]/row/actions";
import { useConsole } from "@/components/client/console";
import { useActionForm } from "@/components/client/use-action-form";
import { Button } from "@/components/ui/controls/button";
import { Checkbox } from "@/components/ui/controls/checkbox";
import { Field } from "@/components/ui/controls/field";
import { Input } from "@/components/ui/controls/input";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { plural } from "@/components/ui/number";
import { Dialog, DialogActions } from "@/components/ui/overlays/dialog";
import { toast } from "@/components/ui/overlays/toast";
import { erasureInput } from "@/server/inputs/audit";
import type { TableName } from "@/server/plan/types";

export function EraseDialog({ row, name }: { row: { table: TableName; key: string[] }; name: string }): ReactElement {
  const { database } = useConsole();
  const router = useRouter();
  const { register, control, submit, busy, errorAt, problem } = useActionForm({
    schema: erasureInput.pick({ reason: true, plans: true }),
    defaultValues: { reason: "", plans: false },
    fields: ["reason"],
    send: (input) => eraseRowValues(database, { ...row, ...input }),
    onDone: ({ runs }) => {
      toast(`Erased this row from ${plural(runs.length, "run")}.`, "success");
      router.refresh();
    },
  });
  return (
    <Dialog
      title="Erase this row from the journal?"
      description={`Every journalled value of the row with ${name} goes for good, and those changes can no longer be undone. Stored files and drafts that hold it go too. The row in the table, and rows of other tables, stay as they are.`}
      trigger={
        <Button>
          <Eraser />
          Erase…
        </Button>
      }
    >
      <form noValidate onSubmit={submit} className="flex flex-col gap-3">
        <Field
          label="Reason"
          hint="It stays in the audit trail, so leave personal details out."
          error={errorAt("reason")}
        >
          <Input required {...register("reason")} />
        </Field>
        <Controller
          control={control}
          name="plans"
          render={({ field }) => (
            <Checkbox
              checked={field.value ?? false}
              onCheckedChange={field.onChange}
              label="Also erase the plans and SQL of those runs"
              hint="They may quote the row’s values. So may other runs, requests and recipes, whose plans go too if they name it. Who ran what, and when, stays."
            />
          )}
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
