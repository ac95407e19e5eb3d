"use client";

import { useRouter } from "next/navigation";
import { type ReactElement, useState } from "react";
import { inviteAction } from "@/app/[database]/settings/people/actions";
import type { Access } from "@/server/db/schema/accounts";
import { useConsole } from "../shell/console";
import { useAction } from "../shell/use-action";
import { Button } from "../ui/button";
import { Dialog, DialogActions } from "../ui/dialog";
import { Field } from "../ui/field";
import { Input } from "../ui/input";
import { ProblemMessage } from "../ui/problem";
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
