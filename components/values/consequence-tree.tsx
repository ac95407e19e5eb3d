import { CornerDownRight } from "lucide-react";
import type { ReactElement } from "react";
import { Badge } from "@/components/ui/feedback/badge";
import type { Tone } from "@/components/ui/feedback/tone";
import { plural } from "@/components/ui/number";
import type { Consequence } from "@/server/db/types/review";
import { tableName } from "./table-name";

const EFFECTS: Record<Consequence["effect"], { words: string; tone: Tone }> = {
  delete: { words: "deleted too", tone: "danger" },
  "delete-first": { words: "deleted first", tone: "danger" },
  "set-null": { words: "set to NULL", tone: "warning" },
  "set-default": { words: "set to the default", tone: "warning" },
  follow: { words: "given the new key", tone: "accent" },
  block: { words: "in the way", tone: "danger" },
};

export function ConsequenceTree({ consequences }: { consequences: Consequence[] }): ReactElement | null {
  if (consequences.length === 0) return null;
  return (
    <ul className="[&_ul]:ml-2 [&_ul]:border-l [&_ul]:pl-3">
      {consequences.map(({ table, foreignKey, columns, effect, rows, children }) => (
        <li key={JSON.stringify([table, foreignKey])}>
          <div className="flex gap-2 py-1">
            <CornerDownRight aria-hidden className="mt-0.5 text-faint" />
            <div className="wrap-anywhere flex min-w-0 flex-wrap items-center gap-x-2">
              <span>
                {plural(rows, "row")} of <b className="font-medium">{tableName(table)}</b>
              </span>
              <Badge tone={rows === 0 ? "neutral" : EFFECTS[effect].tone}>{EFFECTS[effect].words}</Badge>
              <span title={foreignKey} className="text-muted text-xs">
                by {columns.join(", ")}
              </span>
            </div>
          </div>
          <ConsequenceTree consequences={children} />
        </li>
      ))}
    </ul>
  );
}
