"use client";

import { useRouter } from "next/navigation";
import { type ReactElement, useState } from "react";
import { Controller } from "react-hook-form";
import { changeAccessAction, issueResetAction, setDisabledAction } from "@/app/[database]/settings/people/actions";
import { useConsole } from "@/components/client/console";
import { useAction } from "@/components/client/use-action";
import { useActionForm } from "@/components/client/use-action-form";
import { Button } from "@/components/ui/controls/button";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { Dialog, DialogActions } from "@/components/ui/overlays/dialog";
import { toast } from "@/components/ui/overlays/toast";
import { accessChangeInput } from "@/server/inputs/account";
import type { Member } from "@/server/people/people";
import { AccessFields, type RecipeName } from "./access-fields";
import { OneTimeLink } from "./one-time-link";

interface MemberDialogProps {
  member: Member;
  recipes: RecipeName[];
  onClose: () => void;
}

export function AccessDialog({ member, recipes, onClose }: MemberDialogProps): ReactElement {
  const { database } = useConsole();
  const router = useRouter();
  const existing = member.access.recipes?.filter((id) => recipes.some((recipe) => recipe.id === id)) ?? null;
  const { control, submit, busy, problem } = useActionForm({
    schema: accessChangeInput,
    defaultValues: { userId: member.id, access: { ...member.access, recipes: existing } },
    fields: [],
    send: (input) => changeAccessAction(database, input),
    onDone: () => {
      toast(`Access for ${member.name} is saved.`);
      router.refresh();
      onClose();
    },
  });
  return (
    <Dialog open onOpenChange={onClose} title={`Access for ${member.name}`} description={member.email}>
      <form className="flex flex-col gap-4" onSubmit={submit}>
        <Controller
          control={control}
          name="access"
          render={({ field }) => (
            <AccessFields value={field.value} onChange={field.onChange} recipes={recipes} removable />
          )}
        />
        <ProblemMessage problem={problem} />
        <DialogActions>
          <Button type="submit" variant="primary" busy={busy}>
            Save
          </Button>
        </DialogActions>
      </form>
    </Dialog>
  );
}

export function ResetDialog({ member, onClose }: MemberDialogProps): ReactElement {
  const { database } = useConsole();
  const { run, busy, problem } = useAction();
  const [path, setPath] = useState<string>();
  const issue = async (): Promise<void> => {
    const outcome = await run(() => issueResetAction(database, member.id));
    if (outcome.ok) setPath(outcome.value);
  };
  return (
    <Dialog
      open
      onOpenChange={onClose}
      title={`Reset link for ${member.name}`}
      description="Whoever opens it chooses the account’s new password. The old one works until then."
    >
      <ProblemMessage problem={problem} />
      {path ? (
        <OneTimeLink path={path} lasts="24 hours" />
      ) : (
        <DialogActions>
          <Button variant="primary" busy={busy} onClick={issue}>
            Create link
          </Button>
        </DialogActions>
      )}
    </Dialog>
  );
}

export function DisableDialog({ member, onClose }: MemberDialogProps): ReactElement {
  const { database } = useConsole();
  const router = useRouter();
  const { run, busy, problem } = useAction();
  const disabled = !member.disabled;
  const verb = disabled ? "Disable" : "Enable";
  const confirm = async (): Promise<void> => {
    if (!(await run(() => setDisabledAction(database, { userId: member.id, disabled }))).ok) return;
    toast(`The account of ${member.name} is ${disabled ? "disabled" : "enabled"}.`);
    router.refresh();
    onClose();
  };
  const description = disabled
    ? "They are signed out at once, in every database. Their runs stay in the history. Those that have not started are cancelled, and any under way go on unless you cancel them."
    : "They can sign in again, with the roles that they had.";
  return (
    <Dialog open onOpenChange={onClose} title={`${verb} the account of ${member.name}?`} description={description}>
      <ProblemMessage problem={problem} />
      <DialogActions>
        <Button variant={disabled ? "danger" : "primary"} busy={busy} onClick={confirm}>
          {verb} account
        </Button>
      </DialogActions>
    </Dialog>
  );
}
