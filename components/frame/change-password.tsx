"use client";

import type { ReactElement } from "react";
import { changePasswordAction } from "@/app/[database]/account/actions";
import { useConsole } from "@/components/client/console";
import { useAction } from "@/components/client/use-action";
import { Button } from "@/components/ui/controls/button";
import { Field } from "@/components/ui/controls/field";
import { Input } from "@/components/ui/controls/input";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { Dialog, DialogActions } from "@/components/ui/overlays/dialog";
import { toast } from "@/components/ui/overlays/toast";

export function ChangePassword({ onClose }: { onClose: () => void }): ReactElement {
  const { database } = useConsole();
  const { run, busy, problem } = useAction();
  const errorAt = (field: string): string | undefined => (problem?.path?.[0] === field ? problem.message : undefined);
  return (
    <Dialog
      open
      onOpenChange={onClose}
      size="sm"
      title="Change password"
      description="Your other browsers will be signed out."
    >
      <form
        className="flex flex-col gap-4"
        onSubmit={async (event) => {
          event.preventDefault();
          const fields = Object.fromEntries(new FormData(event.currentTarget));
          if (!(await run(() => changePasswordAction(database, fields))).ok) return;
          toast("Your password is changed.");
          onClose();
        }}
      >
        {!problem?.path?.length && <ProblemMessage problem={problem} />}
        <Field label="Current password" error={errorAt("current")}>
          <Input name="current" type="password" autoComplete="current-password" required />
        </Field>
        <Field label="New password" hint="At least 12 characters." error={errorAt("password")}>
          <Input name="password" type="password" autoComplete="new-password" required />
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
