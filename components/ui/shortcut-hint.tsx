"use client";

import type { ReactElement } from "react";
import { cn } from "./cn";
import { Kbd } from "./kbd";
import { useHydrated } from "./use-hydrated";

/** The keys of a `useShortcut`, as this machine names them. Small screens have no keyboard to speak of. */
export function ShortcutHint({ letter, className }: { letter: string; className?: string }): ReactElement {
  const apple = useHydrated() && /Mac|iP/.test(navigator.userAgent);
  return (
    <Kbd aria-hidden className={cn("max-lg:hidden", className)}>
      {apple ? `⌘${letter}` : `Ctrl ${letter}`}
    </Kbd>
  );
}
