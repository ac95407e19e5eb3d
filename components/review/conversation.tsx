"use client";

import { Ban, Check, GitPullRequest, MessageSquare, Pencil, Play, Undo2, X } from "lucide-react";
import Link from "next/link";
import { useRouter } from "next/navigation";
import type { ReactElement } from "react";
import { z } from "zod";
import { addComment } from "@/app/[database]/reviews/actions";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { useActionForm } from "@/components/client/use-action-form";
import { cn } from "@/components/ui/cn";
import { Button } from "@/components/ui/controls/button";
import { FieldError } from "@/components/ui/controls/field";
import { Textarea } from "@/components/ui/controls/textarea";
import { Badge } from "@/components/ui/feedback/badge";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { Card } from "@/components/ui/layout/card";
import { plural } from "@/components/ui/number";
import { Time } from "@/components/values/time";
import { newComment } from "@/server/inputs/review";
import type { RequestView, TimelineEvent } from "@/server/review/view";
import { RevisionEdits } from "./revision-edits";

const KINDS = {
  opened: [GitPullRequest, "asked for a review", ""],
  revised: [Pencil, "edited the request", ""],
  comment: [MessageSquare, "commented", ""],
  approved: [Check, "approved", "bg-success-soft text-success"],
  "changes-requested": [Undo2, "asked for changes", "bg-warning-soft text-warning"],
  rejected: [X, "rejected it", "bg-danger-soft text-danger"],
  withdrawn: [Ban, "withdrew it", ""],
  run: [Play, "started", ""],
} as const;

function Item({ event }: { event: TimelineEvent }): ReactElement {
  const { database } = useConsole();
  const [Icon, words, colours] = KINDS[event.kind];
  return (
    <li className="flex gap-3">
      <span className={cn("grid size-6 shrink-0 place-items-center rounded-full bg-hover text-muted", colours)}>
        <Icon aria-hidden className="size-3.5" />
      </span>
      <div className="wrap-anywhere min-w-0 flex-1 pt-0.5">
        <p>
          <span className="font-medium">{event.actor}</span> {words}{" "}
          {event.kind === "run" && (
            <>
              <Link className="link" href={paths.run(database, event.run)}>
                run {event.run}
              </Link>{" "}
            </>
          )}
          <Time className="text-muted" value={event.at} relative />{" "}
          {"lapsed" in event && event.lapsed && (
            <Badge>{event.lapsed === "voided" ? "Voided by an edit" : "Expired"}</Badge>
          )}
        </p>
        {event.kind === "revised" && <RevisionEdits edits={event.edits} />}
        {event.kind === "run" && (
          <p className="text-muted">{event.problem?.message ?? `${plural(event.changed, "row")} changed.`}</p>
        )}
        {"body" in event && event.body && (
          <p className="mt-1.5 whitespace-pre-wrap rounded-md border bg-subtle px-3 py-2">{event.body}</p>
        )}
      </div>
    </li>
  );
}

const schema = z.object({ comment: newComment });

export function Conversation({ request }: { request: RequestView }): ReactElement {
  const { database } = useConsole();
  const router = useRouter();
  const { register, watch, reset, submit, busy, errorAt, problem } = useActionForm({
    schema,
    defaultValues: { comment: "" },
    fields: ["comment"],
    send: ({ comment }) => addComment(database, request.id, comment),
    onDone: (): void => {
      reset();
      router.refresh();
    },
  });
  return (
    <Card title="Conversation">
      <ol className="flex flex-col gap-4">
        {request.timeline.map((event) => (
          <Item key={event.id} event={event} />
        ))}
      </ol>
      {request.may.comment && (
        <form onSubmit={submit} className="mt-4 flex flex-col gap-2 border-t pt-4">
          <Textarea aria-label="Add a comment" placeholder="Add a comment" rows={2} {...register("comment")} />
          <FieldError>{errorAt("comment")}</FieldError>
          <ProblemMessage inline problem={problem} />
          <Button type="submit" className="self-end" busy={busy} disabled={watch("comment").trim() === ""}>
            Comment
          </Button>
        </form>
      )}
    </Card>
  );
}
