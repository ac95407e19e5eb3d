"use client";

import { useRouter } from "next/navigation";
import type { ReactElement } from "react";
import { withdrawInvitationAction } from "@/app/[database]/settings/people/actions";
import { useConsole } from "@/components/client/console";
import { useAction } from "@/components/client/use-action";
import { Button } from "@/components/ui/controls/button";
import { Card } from "@/components/ui/layout/card";
import { toast } from "@/components/ui/overlays/toast";
import { Time } from "@/components/values/time";
import type { Invitation } from "@/server/people/people";
import { AccessSummary } from "./access-summary";

export function Invitations({ invitations }: { invitations: Invitation[] }): ReactElement {
  const { database } = useConsole();
  const router = useRouter();
  const { run, busy } = useAction();
  const withdraw = async ({ id, email }: Invitation): Promise<void> => {
    const outcome = await run(() => withdrawInvitationAction(database, id));
    if (outcome.ok) toast(`The link for ${email} no longer works.`);
    else toast(outcome.problem.message, "danger");
    router.refresh();
  };
  return (
    <Card flush title="Open invitations" description="To replace a lost link, invite the same address again.">
      <ul className="divide-y">
        {invitations.map((invitation) => (
          <li key={invitation.id} className="flex items-center gap-3 px-4 py-2.5">
            <div className="min-w-0 flex-1">
              <p className="truncate font-medium">{invitation.email}</p>
              <p className="text-muted text-xs">
                <AccessSummary access={invitation.access} /> · expires <Time value={invitation.expiresAt} relative />
              </p>
            </div>
            <Button
              disabled={busy}
              aria-label={`Withdraw the invitation for ${invitation.email}`}
              onClick={() => withdraw(invitation)}
            >
              Withdraw
            </Button>
          </li>
        ))}
      </ul>
    </Card>
  );
}
