import type { ReactElement } from "react";
import { cn } from "@/components/ui/cn";
import { Callout } from "@/components/ui/feedback/callout";
import { formatCount } from "@/components/ui/number";
import type { Notice, OtherWrite } from "@/server/db/types/run";
import { tableName } from "./table-name";

const LEVELS = [
  { level: "blocker", tone: "danger", word: "Blocked" },
  { level: "warning", tone: "warning", word: "Warning" },
  { level: "info", tone: "neutral", word: "Note" },
] as const;

/** One box a level, the gravest first. */
export function Notices({ notices, className }: { notices: Notice[]; className?: string }): ReactElement | null {
  if (notices.length === 0) return null;
  return (
    <div className={cn("flex flex-col gap-2", className)}>
      {LEVELS.map(({ level, tone, word }) => {
        const messages = new Set(notices.filter((notice) => notice.level === level).map((notice) => notice.message));
        return (
          messages.size > 0 && (
            <Callout key={level} tone={tone}>
              <span className="sr-only">{word}:</span>
              <ul className={cn("space-y-1", messages.size > 1 && "list-disc pl-4")}>
                {[...messages].map((message) => (
                  <li key={message}>{message}</li>
                ))}
              </ul>
            </Callout>
          )
        );
      })}
    </div>
  );
}

export function OtherWrites({ writes }: { writes: OtherWrite[] }): ReactElement | null {
  if (writes.length === 0) return null;
  return (
    <Callout tone="warning" title="Writes by triggers, which the journal does not hold and undo cannot restore">
      <ul>
        {writes.map((write) => (
          <li key={JSON.stringify(write.table)}>
            {tableName(write.table)}:{" "}
            {(["inserted", "updated", "deleted"] as const)
              .filter((verb) => write[verb] > 0)
              .map((verb) => `${formatCount(write[verb])} ${verb}`)
              .join(", ") || "not counted"}
          </li>
        ))}
      </ul>
    </Callout>
  );
}
