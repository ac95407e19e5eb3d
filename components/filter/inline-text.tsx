import type { ReactElement, ReactNode } from "react";

/** A word between controls, on their baseline. */
export function InlineText({ children }: { children: ReactNode }): ReactElement {
  return <span className="wrap-anywhere max-w-full shrink-0 py-1.5 text-muted leading-5">{children}</span>;
}
