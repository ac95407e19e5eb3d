"use client";

import { useRouter } from "next/navigation";
import { type ReactElement, useState } from "react";
import { inviteAction } from "@/app/[database]/settings/people/actions";
import { useConsole } from "@/components/client/console";
import { useAction } from "@/components/client/use-action";
import { Button } from "@/components/ui/controls/button";
import { Field } from "@/components/ui/controls/field";
import { Input } from "@/components/ui/controls/input";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { Dialog, DialogActions } from "@/components/ui/overlays/dialog";
import type { Access } from "@/server/db/schema/accounts";
import { AccessFields, type RecipeName } from "./access-fields";
import { OneTimeLink } from "./one-time-link";

export function InviteDialog({ recipes, onClose }: { recipes: RecipeName[]; onClose: () => void }): ReactElement {
  const { database } = useConsole();
  const router = useRouter();
  const { run, busy, problem } = useAction();
  const [email, setEmail] = useState("");
  const [access, setAccess] = useState<Access>({ role: "operator", formulas: false, recipes: null });
  const [path, setPath] = useState<string>();
  const atEmail = problem?.path?.[0] === "email";
  return (
    <Dialog open onOpenChange={onClose} title={path ? `Invitation for ${email}` : "Invite someone"}>
      {path ? (
        <OneTimeLink path={path} lasts="7 days" />
      ) : (
        <form
          className="flex flex-col gap-4"
          onSubmit={async (event) => {
            event.preventDefault();
            const outcome = await run(() => inviteAction(database, { email, access }));
            if (!outcome.ok) return;
            setPath(outcome.value);
            router.refresh();
          }}
        >
          <Field label="E-mail address" error={atEmail && problem.message}>
            <Input type="email" required value={email} onChange={(event) => setEmail(event.target.value)} />
          </Field>
          <AccessFields value={access} onChange={setAccess} recipes={recipes} />
          {!atEmail && <ProblemMessage problem={problem} />}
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
