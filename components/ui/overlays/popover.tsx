"use client";

import { Popover as Radix } from "radix-ui";
import type { ReactElement, ReactNode } from "react";
import { cn } from "../cn";
import { OutsideField } from "../controls/field";
import { OVERLAY } from "./overlay";

interface PopoverProps {
  label: string;
  trigger: ReactElement;
  open?: boolean;
  onOpenChange?: (open: boolean) => void;
  align?: "start" | "center" | "end";
  side?: "top" | "right" | "bottom" | "left";
  className?: string;
  children: ReactNode;
}

export function Popover({
  label,
  trigger,
  align = "start",
  side,
  className,
  children,
  ...state
}: PopoverProps): ReactElement {
  return (
    <Radix.Root {...state}>
      <Radix.Trigger asChild>{trigger}</Radix.Trigger>
      <Radix.Portal>
        <Radix.Content
          aria-label={label}
          align={align}
          side={side}
          sideOffset={4}
          collisionPadding={8}
          onSubmit={(event) => event.stopPropagation()}
          // A dialog beneath locks scrolling by cancelling these at the document.
          onWheel={(event) => event.stopPropagation()}
          onTouchMove={(event) => event.stopPropagation()}
          className={cn(
            OVERLAY,
            "max-h-(--radix-popover-content-available-height) max-w-[calc(100vw-1rem)] overflow-y-auto p-3",
            className,
          )}
        >
          <OutsideField>{children}</OutsideField>
        </Radix.Content>
      </Radix.Portal>
    </Radix.Root>
  );
}
