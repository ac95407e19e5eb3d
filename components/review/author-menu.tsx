"use client";

import { ChevronDown } from "lucide-react";
import Link from "next/link";
import { useRouter } from "next/navigation";
import { type ReactElement, useState } from "react";
import { editRequest, withdraw } from "@/app/[database]/reviews/actions";
import type { Outcome } from "@/server/plan/refusal";
import type { Work } from "@/server/plan/work";
import type { RequestView } from "@/server/review/view";
import { useConsole } from "../shell/console";
import { paths } from "../shell/paths";
import { useAction } from "../shell/use-action";
import { Button } from "../ui/button";
import { Dialog, DialogActions } from "../ui/dialog";
import { Menu, MenuItem } from "../ui/menu";
import { ProblemMessage } from "../ui/problem";
import { footprintRows } from "./footprint-words";
import { RequestForm } from "./request-form";

/** The page on which work of this kind is made. */
function editorPath(database: string, work: Work, request: number): string | null {
  if (work.kind === "undo") return paths.undo(database, work.run, { request });
  const [step] = work.plan.steps;
  if (!step) return null;
  const table = { schema: step.schema ?? "public", name: step.table };
  if (step.action === "import") return paths.import(database, table, { request });
  if (work.recipe) return paths.recipe(database, work.recipe.id, { request });
  return `${paths.change(database, table)}?request=${request}`;
}

export function AuthorMenu({ request }: { request: RequestView }): ReactElement {
  const { database } = useConsole();
  const router = useRouter();
  const { run, busy, problem } = useAction();
  const [dialog, setDialog] = useState<"edit" | "withdraw" | null>(null);
  const { id, present, may } = request;
  const editor = may.edit && editorPath(database, present.work, id);
  const act = async (action: () => Promise<Outcome<void>>): Promise<void> => {
    if (!(await run(action)).ok) return;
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
        {editor && (
          <MenuItem asChild>
            <Link href={editor}>Edit the change</Link>
          </MenuItem>
        )}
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
          submit="Save and ask again"
          busy={busy}
          problem={problem}
          onSubmit={(terms) => act(() => editRequest(database, id, present.revision, terms))}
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
          <Button variant="danger" busy={busy} onClick={() => act(() => withdraw(database, id))}>
            Withdraw
          </Button>
        </DialogActions>
      </Dialog>
    </>
  );
}
