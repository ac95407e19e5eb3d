"use client";

import Link from "next/link";
import { usePathname } from "next/navigation";
import { Tabs as Radix } from "radix-ui";
import type { ComponentProps, ReactElement, ReactNode } from "react";
import { cn } from "../cn";

const LIST = "flex shrink-0 flex-wrap gap-x-4 shadow-[inset_0_-1px_var(--color-line)]";
const TAB =
  "inline-flex h-9 shrink-0 items-center gap-1.5 whitespace-nowrap border-transparent border-b-2 px-0.5 pt-0.5 font-medium text-muted -outline-offset-2 hover:text-ink disabled:opacity-50 data-[state=active]:border-accent data-[state=active]:text-ink";

export const Tabs = Radix.Root;

export function TabList({
  label,
  className,
  ...rest
}: ComponentProps<typeof Radix.List> & { label: string }): ReactElement {
  return <Radix.List aria-label={label} className={cn(LIST, className)} {...rest} />;
}

export function Tab({ className, ...rest }: ComponentProps<typeof Radix.Trigger>): ReactElement {
  return <Radix.Trigger className={cn(TAB, className)} {...rest} />;
}

export function TabPanel({ className, ...rest }: ComponentProps<typeof Radix.Content>): ReactElement {
  return <Radix.Content className={cn("min-w-0 -outline-offset-2", className)} {...rest} />;
}

interface LinkTabsProps {
  label: string;
  /** Without `current`, the tab with the longest address that the page's path starts with is the current one. */
  tabs: { href: string; label: ReactNode; current?: boolean }[];
  className?: string;
}

/** Tabs that are pages. */
export function LinkTabs({ label, tabs, className }: LinkTabsProps): ReactElement {
  const path = `${usePathname()}/`;
  const [nearest] = tabs.filter((tab) => path.startsWith(`${tab.href}/`)).sort((a, b) => b.href.length - a.href.length);
  return (
    <nav aria-label={label} className={cn(LIST, className)}>
      {tabs.map((tab) => {
        const current = tab.current ?? tab === nearest;
        return (
          <Link
            key={tab.href}
            href={tab.href}
            prefetch={false}
            aria-current={current ? "page" : undefined}
            data-state={current ? "active" : undefined}
            className={TAB}
          >
            {tab.label}
          </Link>
        );
      })}
    </nav>
  );
}
