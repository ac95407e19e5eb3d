"use client";

import { Maximize2 } from "lucide-react";
import type { ReactElement, ReactNode } from "react";
import { IconButton } from "@/components/ui/controls/button";
import { CopyButton } from "@/components/ui/controls/copy-button";
import { plural } from "@/components/ui/number";
import { Dialog } from "@/components/ui/overlays/dialog";
import { DiffHighlight } from "./diff-highlight";
import { type Excerpt, trimContext, wholeParts } from "./differing-part";

/** More would freeze the page. Copying still takes it all. */
const MOST_SHOWN = 100_000;

const capped = (text: string): string => (text.length > MOST_SHOWN ? `${text.slice(0, MOST_SHOWN)}…` : text);

function Side({ title, text, children }: { title: string; text: string; children: ReactNode }): ReactElement {
  return (
    <div className="min-w-0">
      <div className="mb-1 flex items-center gap-2">
        <h3 className="font-medium">{title}</h3>
        <span className="grow text-muted text-xs">{plural(text.length, "character")}</span>
        <CopyButton text={text} label={`Copy: ${title}`} />
      </div>
      <pre className="wrap-anywhere whitespace-pre-wrap rounded-md border bg-subtle p-3 font-mono text-xs">
        {children}
      </pre>
    </div>
  );
}

function BothSides({ before, after }: { before: string; after: string }): ReactElement {
  const [was, now] = wholeParts(before, after);
  const marked = (parts: Excerpt, as: "del" | "ins"): ReactNode => {
    const { lead, differing, tail } = trimContext(parts, MOST_SHOWN / 2);
    return (
      <>
        {lead}
        <DiffHighlight as={as}>{capped(differing)}</DiffHighlight>
        {tail}
      </>
    );
  };
  return (
    <div className="grid gap-4 md:grid-cols-2">
      <Side title="Before" text={before}>
        {marked(was, "del")}
      </Side>
      <Side title="After" text={after}>
        {marked(now, "ins")}
      </Side>
    </div>
  );
}

/** A button that opens a value which a cell shows only in part, beside the one that it replaces. */
export function WholeValue({
  column,
  value,
  before,
}: {
  column: string;
  value: string;
  before?: string;
}): ReactElement {
  const trigger = (
    <IconButton label={`Show all of ${column}`} className="-my-1 size-6">
      <Maximize2 />
    </IconButton>
  );
  return (
    <Dialog title={column} size="lg" trigger={trigger}>
      {before === undefined ? (
        <Side title="Value" text={value}>
          {capped(value)}
        </Side>
      ) : (
        <BothSides before={before} after={value} />
      )}
    </Dialog>
  );
}
