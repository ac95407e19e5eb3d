"use client";

import Link from "next/link";
import { useRouter } from "next/navigation";
import type { ReactElement } from "react";
import { sendAgain } from "@/app/[database]/settings/webhooks/actions";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { useAction } from "@/components/client/use-action";
import { useRefresh } from "@/components/client/use-refresh";
import { Button } from "@/components/ui/controls/button";
import { Badge } from "@/components/ui/feedback/badge";
import { EmptyState } from "@/components/ui/feedback/empty-state";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { Card } from "@/components/ui/layout/card";
import { DataTable } from "@/components/ui/layout/table";
import { Time } from "@/components/values/time";
import type { Delivery } from "@/server/db/schema/review";
import type { WebhookSettings } from "@/server/webhooks/settings";

function Status({ delivery }: { delivery: Delivery }): ReactElement {
  if (delivery.status === "delivered") return <Badge tone="success">Delivered</Badge>;
  if (delivery.status === "failed") return <Badge tone="danger">Given up</Badge>;
  if (delivery.outcome === null) return <Badge>Queued</Badge>;
  return (
    <>
      <Badge tone="warning">Will retry</Badge> <Time className="text-muted" seconds value={delivery.dueAt} />
    </>
  );
}

function Subject({ payload: { run, request } }: Pick<Delivery, "payload">): ReactElement | null {
  const { database } = useConsole();
  if (run)
    return (
      <Link className="link" href={paths.run(database, run.id)}>
        Run {run.id}
      </Link>
    );
  if (request)
    return (
      <Link className="link" href={paths.review(database, request.id)}>
        Request {request.id}
      </Link>
    );
  return null;
}

export function DeliveryLog({ webhooks, deliveries }: WebhookSettings): ReactElement {
  const { database } = useConsole();
  const router = useRouter();
  const { run, busy, problem } = useAction();
  useRefresh(deliveries.some(({ status }) => status === "pending") ? 2000 : 15_000);
  const retry = async (id: number): Promise<void> => {
    if ((await run(() => sendAgain(database, id))).ok) router.refresh();
  };
  return (
    <Card
      flush
      title="Deliveries"
      description="The last hundred. One that fails is tried eight times, over about a day."
    >
      <ProblemMessage className="m-4" problem={problem} />
      {deliveries.length === 0 ? (
        <EmptyState title="Nothing has been sent yet" />
      ) : (
        <DataTable label="Deliveries" className="max-h-[32rem] whitespace-nowrap">
          <thead>
            <tr>
              <th>Event</th>
              <th>Status</th>
              <th>Last answer</th>
              <th className="numeric">Tries</th>
              <th>About</th>
              <th>To</th>
              <th>Queued</th>
            </tr>
          </thead>
          <tbody>
            {deliveries.map((delivery) => (
              <tr key={delivery.id}>
                <td className="font-mono text-xs" title={delivery.messageId}>
                  {delivery.payload.type}
                </td>
                <td>
                  <Status delivery={delivery} />
                </td>
                <td>
                  {delivery.outcome}
                  {delivery.status !== "delivered" && delivery.outcome !== null && (
                    <Button size="sm" className="ml-2" disabled={busy} onClick={() => retry(delivery.id)}>
                      Try now
                    </Button>
                  )}
                </td>
                <td className="numeric">{delivery.attempts}</td>
                <td>
                  <Subject payload={delivery.payload} />
                </td>
                <td>{webhooks.find(({ id }) => id === delivery.webhookId)?.host}</td>
                <td>
                  <Time relative value={delivery.createdAt} />
                </td>
              </tr>
            ))}
          </tbody>
        </DataTable>
      )}
    </Card>
  );
}
