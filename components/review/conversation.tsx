"use client";

import { Ban, Check, GitPullRequest, MessageSquare, Pencil, Play, Undo2, X } from "lucide-react";
import Link from "next/link";
import { useRouter } from "next/navigation";
import { type FormEvent, type ReactElement, useState } from "react";
import { addComment } from "@/app/[database]/reviews/actions";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import { useAction } from "@/components/client/use-action";
import { cn } from "@/components/ui/cn";
import { Button } from "@/components/ui/controls/button";
import { Textarea } from "@/components/ui/controls/textarea";
import { Badge } from "@/components/ui/feedback/badge";
import { ProblemMessage } from "@/components/ui/feedback/problem";
import { Card } from "@/components/ui/layout/card";
import { plural } from "@/components/ui/number";
import { Time } from "@/components/values/time";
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

function Item({ happening }: { happening: TimelineEvent }): ReactElement {
  const { database } = useConsole();
  const [Icon, words, colours] = KINDS[happening.kind];
  return (
    <li className="flex gap-3">
      <span className={cn("grid size-6 shrink-0 place-items-center rounded-full bg-hover text-muted", colours)}>
        <Icon aria-hidden className="size-3.5" />
      </span>
      <div className="wrap-anywhere min-w-0 flex-1 pt-0.5">
        <p>
          <span className="font-medium">{happening.actor}</span> {words}{" "}
          {happening.kind === "run" && (
            <>
              <Link className="link" href={paths.run(database, happening.run)}>
                run {happening.run}
              </Link>{" "}
            </>
          )}
          <Time className="text-muted" value={happening.at} relative />{" "}
          {"lapsed" in happening && happening.lapsed && (
            <Badge>{happening.lapsed === "voided" ? "Voided by an edit" : "Expired"}</Badge>
          )}
        </p>
        {happening.kind === "revised" && <RevisionEdits edits={happening.edits} />}
        {happening.kind === "run" && (
          <p className="text-muted">{happening.problem?.message ?? `${plural(happening.changed, "row")} changed.`}</p>
        )}
        {"body" in happening && happening.body && (
          <p className="mt-1.5 whitespace-pre-wrap rounded-md border bg-subtle px-3 py-2">{happening.body}</p>
        )}
      </div>
    </li>
  );
}

export function Conversation({ request }: { request: RequestView }): ReactElement {
  const { database } = useConsole();
  const router = useRouter();
  const { run, busy, problem } = useAction();
  const [comment, setComment] = useState("");
  const send = async (event: FormEvent): Promise<void> => {
    event.preventDefault();
    if (!(await run(() => addComment(database, request.id, comment))).ok) return;
    setComment("");
    router.refresh();
  };
  return (
    <Card title="Conversation">
      <ol className="flex flex-col gap-4">
        {request.timeline.map((happening) => (
          <Item key={happening.id} happening={happening} />
        ))}
      </ol>
      {request.may.comment && (
        <form onSubmit={send} className="mt-4 flex flex-col gap-2 border-t pt-4">
          <Textarea
            aria-label="Add a comment"
            placeholder="Add a comment"
            rows={2}
            value={comment}
            onChange={(event) => setComment(event.target.value)}
          />
          <ProblemMessage inline problem={problem} />
          <Button type="submit" className="self-end" busy={busy} disabled={comment.trim() === ""}>
            Comment
          </Button>
        </form>
      )}
    </Card>
  );
}
