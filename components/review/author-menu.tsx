"use client";

import { ChevronDown } from "lucide-react";
import { useRouter } from "next/navigation";
import { type ReactElement, useState } from "react";
import { editRequest, withdraw } from "@/app/[database]/reviews/actions";
import { savePlanLink } from "@/app/[database]/tables/[table]/change/actions";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { useAction } from "@/components/client/use-action";
import { Button } from "@/components/ui/controls/button";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { Dialog, DialogActions } from "@/components/ui/overlays/dialog";
import { Menu, MenuItem } from "@/components/ui/overlays/menu";
import { toast } from "@/components/ui/overlays/toast";
import type { Outcome } from "@/server/kernel/refusal";
import type { Step } from "@/server/plan/types";
import { stepTable } from "@/server/plan/walk";
import type { Work } from "@/server/plan/work";
import type { RequestView } from "@/server/review/view";
import { footprintRows } from "./footprint-text";
import { RequestForm } from "./request-form";

/** The page on which work of this kind is made. A plan too long for an address is saved as a draft first. */
async function editorPath(database: string, work: Work, request: number): Promise<Outcome<string>> {
  if (work.kind === "undo") return { ok: true, value: paths.undo(database, work.run, { request }) };
  if (work.recipe) return { ok: true, value: paths.recipe(database, work.recipe.id, { request }) };
  const table = stepTable(work.plan.steps[0] as Step);
  if (work.plan.steps.some((step) => step.action === "import"))
    return { ok: true, value: paths.import(database, table, { request }) };
  const link = await savePlanLink(database, work.plan);
  return link.ok
    ? { ok: true, value: `${paths.change(database, table)}?${link.value.key}=${link.value.value}&request=${request}` }
    : link;
}

export function AuthorMenu({ request }: { request: RequestView }): ReactElement {
  const { database } = useConsole();
  const router = useRouter();
  const action = useAction();
  const { run, busy, problem } = action;
  const [dialog, setDialog] = useState<"edit" | "withdraw" | null>(null);
  const { id, present, may } = request;
  const openEditor = async (): Promise<void> => {
    const path = await run(() => editorPath(database, present.work, id));
    if (path.ok) router.push(path.value);
    else toast(path.problem.message, "danger");
  };
  const done = (): void => {
    setDialog(null);
    router.refresh();
  };
  return (
    <>
      <Menu
        align="end"
        trigger={
          <Button>
            {may.edit ? "Edit" : "More"}
            <ChevronDown aria-hidden />
          </Button>
        }
      >
        {may.edit && <MenuItem onSelect={openEditor}>Edit the change</MenuItem>}
        {may.edit && request.state !== "stopped" && (
          <MenuItem onSelect={() => setDialog("edit")}>Edit the reason, ticket or limit</MenuItem>
        )}
        <MenuItem danger onSelect={() => setDialog("withdraw")}>
          Withdraw
        </MenuItem>
      </Menu>
      <Dialog
        title={`Edit request ${id}`}
        description="It is asked again on the rows as they are now, which voids its approvals."
        open={dialog === "edit"}
        onOpenChange={() => setDialog(null)}
      >
        <RequestForm
          terms={{ reason: present.reason, ticket: present.ticket, atMost: present.options.guard?.atMost ?? null }}
          rows={footprintRows(present.outline.footprint)}
          verb="Save and ask again"
          action={action}
          send={(terms) => editRequest(database, id, present.revision, terms)}
          onDone={done}
        />
      </Dialog>
      <Dialog
        size="sm"
        title={`Withdraw request ${id}?`}
        description="This closes it for good."
        open={dialog === "withdraw"}
        onOpenChange={() => setDialog(null)}
      >
        <ProblemMessage problem={problem} />
        <DialogActions>
          <Button
            variant="danger"
            busy={busy}
            onClick={async () => (await run(() => withdraw(database, id))).ok && done()}
          >
            Withdraw
          </Button>
        </DialogActions>
      </Dialog>
    </>
  );
}
