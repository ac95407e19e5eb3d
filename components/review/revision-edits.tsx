import type { ReactElement } from "react";
import { cn } from "@/components/ui/cn";
import type { Edits } from "@/server/review/edits";

const SIDES = {
  same: ["  ", "text-muted"],
  removed: ["− ", "bg-danger-soft"],
  added: ["+ ", "bg-success-soft"],
} as const;

export function RevisionEdits({ edits }: { edits: Edits }): ReactElement {
  const same = edits.fields.length === 0 && edits.sql.length === 0 && !edits.rowsMoved;
  return (
    <div className="mt-1.5 flex flex-col gap-2 rounded-md border bg-subtle p-3">
      {same && <p className="text-muted">The change and its rows are as they were.</p>}
      {edits.rowsMoved && <p>The SQL is the same, but the rows or their values are not.</p>}
      {edits.fields.map(({ label, was, now }) => (
        <p key={label}>
          <span className="block text-muted text-xs">{label}</span>
          <del className="text-muted">{was}</del> → <ins className="no-underline">{now}</ins>
        </p>
      ))}
      {edits.sql.length > 0 && (
        <div>
          <span className="block text-muted text-xs">SQL</span>
          <pre className="mt-1 whitespace-pre-wrap rounded border bg-surface py-1 font-mono text-xs">
            {edits.sql.map(({ side, text }, at) => (
              <span key={at} className={cn("block px-2", SIDES[side][1])}>
                {text.replace(/^/gm, SIDES[side][0])}
              </span>
            ))}
          </pre>
        </div>
      )}
    </div>
  );
}
