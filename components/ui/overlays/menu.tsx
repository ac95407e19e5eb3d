"use client";

import { Check } from "lucide-react";
import { DropdownMenu as Radix } from "radix-ui";
import type { ComponentProps, ReactElement, ReactNode } from "react";
import { cn } from "../cn";
import { OVERLAY, OVERLAY_ITEM, useOverlayContainer } from "./overlay";

const ITEM = "data-disabled:pointer-events-none data-highlighted:bg-hover data-disabled:opacity-50";

export function Menu({
  trigger,
  className,
  ...rest
}: ComponentProps<typeof Radix.Content> & { trigger: ReactElement }): ReactElement {
  const container = useOverlayContainer();
  return (
    <Radix.Root modal={false}>
      <Radix.Trigger asChild>{trigger}</Radix.Trigger>
      <Radix.Portal container={container}>
        <Radix.Content
          align="start"
          sideOffset={4}
          collisionPadding={8}
          className={cn(
            OVERLAY,
            "z-60 max-h-(--radix-dropdown-menu-content-available-height) min-w-44 max-w-[calc(100vw-1rem)] overflow-y-auto p-1",
            className,
          )}
          {...rest}
        />
      </Radix.Portal>
    </Radix.Root>
  );
}

/** With `asChild`, its child may be a link. */
export function MenuItem({
  danger,
  className,
  ...rest
}: ComponentProps<typeof Radix.Item> & { danger?: boolean }): ReactElement {
  return (
    <Radix.Item className={cn(OVERLAY_ITEM, ITEM, danger && "text-danger [&>svg]:text-danger", className)} {...rest} />
  );
}

/** Choosing it leaves the menu open. */
export function MenuCheckItem({ children, ...rest }: ComponentProps<typeof Radix.CheckboxItem>): ReactElement {
  return (
    <Radix.CheckboxItem onSelect={(event) => event.preventDefault()} className={cn(OVERLAY_ITEM, ITEM)} {...rest}>
      {children}
      <Radix.ItemIndicator className="ml-auto">
        <Check aria-hidden />
      </Radix.ItemIndicator>
    </Radix.CheckboxItem>
  );
}

export function MenuLabel({ children }: { children: ReactNode }): ReactElement {
  return <Radix.Label className="truncate px-2 py-1.5 text-muted text-xs">{children}</Radix.Label>;
}

export function MenuSeparator(): ReactElement {
  return <Radix.Separator className="-mx-1 my-1 h-px bg-line" />;
}
