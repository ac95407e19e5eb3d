"use client";

import { Maximize2 } from "lucide-react";
import type { ReactElement } from "react";
import { IconButton } from "@/components/ui/button";
import { CopyButton } from "@/components/ui/copy-button";
import { Dialog } from "@/components/ui/dialog";
import { plural } from "@/components/ui/number";

/** More would freeze the page. Copying still takes it all. */
const MOST_SHOWN = 100_000;

/** A button that opens values which a cell shows only in part. */
export function WholeValue({ column, sides }: { column: string; sides: Record<string, string> }): ReactElement {
  const trigger = (
    <IconButton label={`Show all of ${column}`} className="-my-1 size-6">
      <Maximize2 />
    </IconButton>
  );
  return (
    <Dialog title={column} size="lg" trigger={trigger}>
      <div className="grid gap-4 md:auto-cols-fr md:grid-flow-col">
        {Object.entries(sides).map(([side, text]) => (
          <div key={side} className="min-w-0">
            <div className="mb-1 flex items-center gap-2">
              <h3 className="font-medium">{side}</h3>
              <span className="grow text-muted text-xs">{plural(text.length, "character")}</span>
              <CopyButton text={text} label={`Copy: ${side}`} />
            </div>
            <pre className="wrap-anywhere whitespace-pre-wrap rounded-md border bg-subtle p-3 font-mono text-xs">
              {text.length > MOST_SHOWN ? `${text.slice(0, MOST_SHOWN)}…` : text}
            </pre>
          </div>
        ))}
      </div>
    </Dialog>
  );
}
