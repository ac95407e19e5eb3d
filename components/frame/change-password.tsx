"use client";

import type { ReactElement } from "react";
import { changePasswordAction } from "@/app/[database]/account/actions";
import { useConsole } from "@/components/client/console";
import { useActionForm } from "@/components/client/use-action-form";
import { Button } from "@/components/ui/controls/button";
import { Field } from "@/components/ui/controls/field";
import { Input } from "@/components/ui/controls/input";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { Dialog, DialogActions } from "@/components/ui/overlays/dialog";
import { toast } from "@/components/ui/overlays/toast";
import { passwordChangeInput } from "@/server/inputs/account";

export function ChangePassword({ onClose }: { onClose: () => void }): ReactElement {
  const { database } = useConsole();
  const { register, submit, busy, errorAt, problem } = useActionForm({
    schema: passwordChangeInput,
    fields: ["current", "password"],
    send: (input) => changePasswordAction(database, input),
    onDone: () => {
      toast("Your password is changed.");
      onClose();
    },
  });
  return (
    <Dialog
      open
      onOpenChange={onClose}
      size="sm"
      title="Change password"
      description="Your other browsers will be signed out."
    >
      <form className="flex flex-col gap-4" noValidate onSubmit={submit}>
        <ProblemMessage problem={problem} />
        <Field label="Current password" error={errorAt("current")}>
          <Input {...register("current")} type="password" autoComplete="current-password" required />
        </Field>
        <Field label="New password" hint="At least 12 characters." error={errorAt("password")}>
          <Input {...register("password")} type="password" autoComplete="new-password" required />
        </Field>
        <DialogActions>
          <Button type="submit" variant="primary" busy={busy}>
            Change password
          </Button>
        </DialogActions>
      </form>
    </Dialog>
  );
}
