"use client";

import Link, { useLinkStatus } from "next/link";
import type { ComponentProps, ReactElement, ReactNode } from "react";
import { cn } from "@/components/ui/cn";
import { Spinner } from "@/components/ui/feedback/spinner";

export const NAV_ROW =
  "flex h-7 w-full min-w-0 shrink-0 items-center gap-2 rounded-md px-2 text-left text-muted -outline-offset-2 hover:bg-hover hover:text-ink max-lg:h-9";

function Pending({ icon }: { icon: ReactNode }): ReactNode {
  return useLinkStatus().pending ? <Spinner /> : icon;
}

export function NavLink({
  icon,
  current,
  children,
  className,
  ...rest
}: ComponentProps<typeof Link> & { icon: ReactNode; current: boolean }): ReactElement {
  return (
    // Fetching ahead would cost a few queries for every link in sight.
    <Link
      prefetch={false}
      aria-current={current ? "page" : undefined}
      className={cn(NAV_ROW, current && "bg-hover font-medium text-ink", className)}
      {...rest}
    >
      <Pending icon={icon} />
      {children}
    </Link>
  );
}
