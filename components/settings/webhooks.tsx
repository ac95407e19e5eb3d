"use client";

import { Ellipsis, Plus, Webhook } from "lucide-react";
import { useRouter } from "next/navigation";
import { type ReactElement, useState } from "react";
import {
  createWebhook,
  deleteWebhook,
  renewWebhookSecret,
  saveWebhook,
  testWebhook,
} from "@/app/[database]/settings/webhooks/actions";
import { useConsole } from "@/components/client/console";
import { useAction } from "@/components/client/use-action";
import { Button } from "@/components/ui/controls/button";
import { CopyButton } from "@/components/ui/controls/copy-button";
import { Switch } from "@/components/ui/controls/switch";
import { Badge } from "@/components/ui/feedback/badge";
import { EmptyState } from "@/components/ui/feedback/empty-state";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { Card } from "@/components/ui/layout/card";
import { Dialog, DialogActions } from "@/components/ui/overlays/dialog";
import { Menu, MenuItem } from "@/components/ui/overlays/menu";
import type { WebhookChoices } from "@/server/inputs/webhook";
import type { Outcome } from "@/server/kernel/refusal";
import type { WebhookSettings } from "@/server/webhooks/settings";
import { EVENTS, WebhookForm } from "./webhook-form";

type Shown = WebhookSettings["webhooks"][number];

function WebhookRow({ webhook, onSecret }: { webhook: Shown; onSecret: (secret: string) => void }): ReactElement {
  const { database } = useConsole();
  const router = useRouter();
  const action = useAction();
  const { run, busy, problem } = action;
  const [dialog, setDialog] = useState<"edit" | "renew" | "remove" | null>(null);
  const { id, host, ...choices } = webhook;
  const done = (result: unknown): void => {
    setDialog(null);
    if (typeof result === "string") onSecret(result);
    router.refresh();
  };
  const act = async (call: () => Promise<Outcome<unknown>>): Promise<void> => {
    const outcome = await run(call);
    if (outcome.ok) done(outcome.value);
  };
  const save = (chosen: WebhookChoices): Promise<Outcome<void>> => saveWebhook(database, id, chosen);
  const removing = dialog === "remove";
  return (
    <li className="flex flex-wrap items-center gap-x-3 gap-y-2 px-4 py-2.5">
      <div className="wrap-anywhere min-w-0 grow basis-48">
        <p className="font-medium">
          {host} <Badge>{choices.format === "slack" ? "Slack" : "JSON"}</Badge>
        </p>
        <p className="text-muted">
          #{id} · {choices.events.map((event) => EVENTS[event].label).join(", ")}
        </p>
        {dialog === null && <ProblemMessage inline problem={problem} />}
      </div>
      <Switch
        aria-label={`Send to ${host}`}
        checked={choices.enabled}
        onCheckedChange={(enabled) => act(() => save({ ...choices, enabled }))}
      />
      <Button size="sm" disabled={!choices.enabled || busy} onClick={() => act(() => testWebhook(database, id))}>
        Send a test
      </Button>
      <Menu
        align="end"
        trigger={
          <Button size="sm" variant="ghost" aria-label={`More for ${host}`}>
            <Ellipsis />
          </Button>
        }
      >
        <MenuItem onSelect={() => setDialog("edit")}>Edit</MenuItem>
        <MenuItem onSelect={() => setDialog("renew")}>Renew the secret</MenuItem>
        <MenuItem danger onSelect={() => setDialog("remove")}>
          Remove
        </MenuItem>
      </Menu>
      <Dialog title={`Webhook to ${host}`} open={dialog === "edit"} onOpenChange={() => setDialog(null)}>
        <WebhookForm choices={choices} action={action} send={save} onDone={done} />
      </Dialog>
      <Dialog
        size="sm"
        title={removing ? `Remove the webhook to ${host}?` : "Renew the secret?"}
        description={
          removing ? "Its log, and what it has not yet sent, go with it." : "The old one signs nothing from now on."
        }
        open={removing || dialog === "renew"}
        onOpenChange={() => setDialog(null)}
      >
        <ProblemMessage problem={problem} />
        <DialogActions>
          <Button
            variant="danger"
            busy={busy}
            onClick={() => act(() => (removing ? deleteWebhook(database, id) : renewWebhookSecret(database, id)))}
          >
            {removing ? "Remove" : "Renew"}
          </Button>
        </DialogActions>
      </Dialog>
    </li>
  );
}

export function Webhooks({ webhooks }: { webhooks: Shown[] }): ReactElement {
  const { database } = useConsole();
  const router = useRouter();
  const action = useAction();
  const [adding, setAdding] = useState(false);
  const [secret, setSecret] = useState<string | null>(null);
  const added = (made: string): void => {
    setAdding(false);
    setSecret(made);
    router.refresh();
  };
  return (
    <Card
      flush
      title="Webhooks"
      description="Signed messages with names, counts and a link. They never carry a row’s values."
      actions={
        <Dialog
          title="Add a webhook"
          open={adding}
          onOpenChange={setAdding}
          trigger={
            <Button>
              <Plus aria-hidden />
              Add a webhook
            </Button>
          }
        >
          <WebhookForm
            action={action}
            send={(choices, url) => createWebhook(database, { ...choices, url, origin: location.origin })}
            onDone={added}
          />
        </Dialog>
      }
    >
      {webhooks.length === 0 && (
        <EmptyState icon={<Webhook />} title="No webhooks">
          Tell a Slack channel, or a service of your own, when a request waits or a run ends.
        </EmptyState>
      )}
      <ul className="divide-y">
        {webhooks.map((webhook) => (
          <WebhookRow key={webhook.id} webhook={webhook} onSecret={setSecret} />
        ))}
      </ul>
      <Dialog
        title="The signing secret"
        description="It is shown only now. A receiver needs it to check signatures; Slack does not."
        open={secret !== null}
        onOpenChange={() => setSecret(null)}
      >
        <div className="flex items-center gap-2 rounded-md border bg-subtle p-2">
          <code className="wrap-anywhere min-w-0 flex-1 font-mono text-xs">{secret}</code>
          <CopyButton labelled text={secret ?? ""} />
        </div>
        <DialogActions cancel="Done" />
      </Dialog>
    </Card>
  );
}
