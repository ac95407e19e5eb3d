"use client";

import { X } from "lucide-react";
import { Dialog as Radix } from "radix-ui";
import { type ReactElement, type ReactNode, useRef } from "react";
import { cn } from "../cn";
import { Button } from "../controls/button";
import { OutsideField } from "../controls/field";
import { OVERLAY } from "./overlay";

const SHAPES = {
  sm: "max-w-sm",
  md: "max-w-lg",
  lg: "max-w-3xl",
  sheet: "top-0 right-0 left-auto h-dvh max-h-none w-full max-w-xl translate-x-0 rounded-none border-y-0 border-r-0",
};

interface DialogProps {
  title: ReactNode;
  description?: ReactNode;
  open?: boolean;
  onOpenChange?: (open: boolean) => void;
  /** A button that opens it. */
  trigger?: ReactElement;
  /** `sheet` is a panel down the right edge. */
  size?: keyof typeof SHAPES;
  /** No heading or padding: the children fill it. */
  bare?: boolean;
  className?: string;
  children: ReactNode;
}

export function Dialog({
  title,
  description,
  trigger,
  size = "md",
  bare,
  className,
  children,
  ...state
}: DialogProps): ReactElement {
  // Radix gives focus back only to a trigger of its own.
  const opener = useRef<Element | null>(null);
  return (
    <Radix.Root {...state}>
      {trigger && <Radix.Trigger asChild>{trigger}</Radix.Trigger>}
      <Radix.Portal>
        <Radix.Overlay className="fixed inset-0 z-50 bg-black/35 dark:bg-black/60" />
        <Radix.Content
          {...(description ? {} : { "aria-describedby": undefined })}
          onOpenAutoFocus={() => {
            opener.current = document.activeElement;
          }}
          onCloseAutoFocus={() => opener.current instanceof HTMLElement && opener.current.focus()}
          // React passes events up through portals, and a form around the trigger must not be sent.
          onSubmit={(event) => event.stopPropagation()}
          className={cn(
            OVERLAY,
            "fixed top-[10dvh] left-1/2 flex max-h-[80dvh] w-[calc(100%-1.5rem)] -translate-x-1/2 flex-col overflow-hidden rounded-xl",
            SHAPES[size],
            className,
          )}
        >
          <div className={bare ? "sr-only" : "px-5 pt-4 pr-12"}>
            <Radix.Title className="wrap-anywhere font-semibold text-base">{title}</Radix.Title>
            {description && (
              <Radix.Description className="wrap-anywhere mt-1 text-muted">{description}</Radix.Description>
            )}
          </div>
          <OutsideField>
            {bare ? children : <div className="min-h-0 flex-1 overflow-y-auto px-5 pt-4 pb-5">{children}</div>}
          </OutsideField>
          {!bare && (
            <Radix.Close asChild>
              <Button variant="ghost" size="sm" aria-label="Close" className="absolute top-3.5 right-3.5 w-7 px-0">
                <X />
              </Button>
            </Radix.Close>
          )}
        </Radix.Content>
      </Radix.Portal>
    </Radix.Root>
  );
}

/** The row of buttons at a dialog's foot. It brings its own Cancel. */
export function DialogActions({
  cancel = "Cancel",
  children,
}: {
  cancel?: string;
  children?: ReactNode;
}): ReactElement {
  return (
    <div className="flex flex-wrap justify-end gap-2 pt-4">
      <Radix.Close asChild>
        <Button>{cancel}</Button>
      </Radix.Close>
      {children}
    </div>
  );
}
