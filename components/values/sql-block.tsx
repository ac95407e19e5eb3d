"use client";

import { type ReactElement, useMemo, useState } from "react";
import { cn } from "@/components/ui/cn";
import { Button } from "@/components/ui/controls/button";
import { CopyButton } from "@/components/ui/controls/copy-button";
import { plural } from "@/components/ui/number";
import { sqlTokens, type TokenKind } from "./sql-tokens";

const LOOKS: Record<TokenKind, string | undefined> = {
  keyword: "font-medium text-accent",
  string: "text-success",
  number: "text-warning",
  comment: "text-muted italic",
  name: undefined,
  plain: undefined,
};

/** A list of values can run to megabytes. Its end holds the rest of the filter, so the middle is what is cut. */
const HEAD = 12_000;
const TAIL = 3_000;

function Highlighted({ text }: { text: string }): ReactElement {
  const tokens = useMemo(() => sqlTokens(text), [text]);
  return (
    <>
      {tokens.map((token) => (
        <span key={token.at} className={LOOKS[token.kind]}>
          {token.text}
        </span>
      ))}
    </>
  );
}

/** `className` may bound its height. */
export function SqlBlock({
  sql,
  label = "SQL",
  className,
}: {
  sql: string;
  label?: string;
  className?: string;
}): ReactElement {
  const [head, setHead] = useState(HEAD);
  const left = sql.length - head - TAIL;
  return (
    <div className={cn("relative flex min-h-0 min-w-0 flex-col rounded-lg border bg-subtle", className)}>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a box that scrolls must be reachable by keyboard */}
      <figure tabIndex={0} aria-label={label} className="min-h-0 overflow-auto rounded-lg p-3 pr-11 -outline-offset-2">
        <pre className="wrap-anywhere whitespace-pre-wrap font-mono text-xs leading-5">
          <Highlighted text={left > 0 ? sql.slice(0, head) : sql} />
          {left > 0 && (
            <>
              <span className="my-2 flex flex-wrap items-center gap-2 font-sans text-muted">
                {plural(left, "character")} not shown. Copy takes them all.
                <Button size="sm" onClick={() => setHead(head * 4)}>
                  Show more
                </Button>
              </span>
              {sql.slice(-TAIL)}
            </>
          )}
        </pre>
      </figure>
      <CopyButton text={() => sql} label={`Copy the ${label}`} className="absolute top-1.5 right-2 bg-subtle" />
    </div>
  );
}
