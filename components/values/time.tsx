"use client";

import { type ReactElement, useEffect, useState } from "react";
import { useConsole } from "@/components/client/console";
import { cn } from "@/components/ui/cn";
import { formatRelative, formatTime } from "@/components/ui/time-text";

interface TimeProps {
  value: Date | string | number;
  /** "5 minutes ago", with the exact time on hover. */
  relative?: boolean;
  seconds?: boolean;
  className?: string;
}

/** One of Setwise's own moments, in the page's time zone. */
export function Time({ value, relative, seconds, className }: TimeProps): ReactElement {
  const { timeZone } = useConsole();
  const [now, setNow] = useState(Date.now);
  useEffect(() => {
    if (!relative) return;
    const timer = setInterval(() => setNow(Date.now()), 30_000);
    return () => clearInterval(timer);
  }, [relative]);
  return (
    <time
      suppressHydrationWarning
      dateTime={new Date(value).toJSON()}
      title={formatTime(value, timeZone, true)}
      className={cn("whitespace-nowrap tabular-nums", className)}
    >
      {(relative && formatRelative(value, now)) || formatTime(value, timeZone, seconds)}
    </time>
  );
}
