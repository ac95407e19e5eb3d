"use client";

import { Tooltip as Radix } from "radix-ui";
import type { ReactElement, ReactNode } from "react";
import { useOverlayContainer } from "./overlay";

interface TooltipProps {
  content: ReactNode;
  side?: "top" | "right" | "bottom" | "left";
  /** One element, which should be focusable. */
  children: ReactElement;
}

export function Tooltip({ content, side, children }: TooltipProps): ReactElement {
  const container = useOverlayContainer();
  if (!content) return children;
  return (
    <Radix.Root>
      <Radix.Trigger
        asChild
        // Focus that a dialog or a click put here would open it, and it would swallow the next Escape.
        onFocus={(event) => event.currentTarget.matches(":focus-visible") || event.preventDefault()}
      >
        {children}
      </Radix.Trigger>
      <Radix.Portal container={container}>
        <Radix.Content
          side={side}
          sideOffset={5}
          collisionPadding={8}
          className="wrap-anywhere z-60 max-w-xs rounded-md bg-ink px-2 py-1 text-canvas text-xs"
        >
          {content}
        </Radix.Content>
      </Radix.Portal>
    </Radix.Root>
  );
}
