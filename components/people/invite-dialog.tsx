"use client";

import { useRouter } from "next/navigation";
import { type ReactElement, useState } from "react";
import { Controller } from "react-hook-form";
import { inviteAction } from "@/app/[database]/settings/people/actions";
import { useConsole } from "@/components/client/console";
import { useActionForm } from "@/components/client/use-action-form";
import { Button } from "@/components/ui/controls/button";
import { Field } from "@/components/ui/controls/field";
import { Input } from "@/components/ui/controls/input";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { Dialog, DialogActions } from "@/components/ui/overlays/dialog";
import { invitationInput } from "@/server/inputs/account";
import { AccessFields, type RecipeName } from "./access-fields";
import { OneTimeLink } from "./one-time-link";

export function InviteDialog({ recipes, onClose }: { recipes: RecipeName[]; onClose: () => void }): ReactElement {
  const { database } = useConsole();
  const router = useRouter();
  const [made, setMade] = useState<{ path: string; email: string }>();
  const { register, control, submit, busy, errorAt, problem } = useActionForm({
    schema: invitationInput,
    defaultValues: { email: "", access: { role: "operator", formulas: false, recipes: null } },
    fields: ["email"],
    send: (input) => inviteAction(database, input),
    onDone: (path, { email }) => {
      setMade({ path, email });
      router.refresh();
    },
  });
  return (
    <Dialog open onOpenChange={onClose} title={made ? `Invitation for ${made.email}` : "Invite someone"}>
      {made ? (
        <OneTimeLink path={made.path} lasts="7 days" />
      ) : (
        <form className="flex flex-col gap-4" noValidate onSubmit={submit}>
          <Field label="E-mail address" error={errorAt("email")}>
            <Input type="email" required {...register("email")} />
          </Field>
          <Controller
            control={control}
            name="access"
            render={({ field }) => <AccessFields value={field.value} onChange={field.onChange} recipes={recipes} />}
          />
          <ProblemMessage problem={problem} />
          <DialogActions>
            <Button type="submit" variant="primary" busy={busy}>
              Create link
            </Button>
          </DialogActions>
        </form>
      )}
    </Dialog>
  );
}
