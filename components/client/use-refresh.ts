"use client";

import { useRouter } from "next/navigation";
import { useEffect } from "react";

/** Renders the page again now and then, while it is in sight. Null stops it. */
export function useRefresh(everyMs: number | null): void {
  const router = useRouter();
  useEffect(() => {
    if (everyMs === null) return;
    const timer = setInterval(() => {
      // A redirect to sign in again would lose what is being typed.
      const typing = document.querySelector("[role=dialog], textarea:not(:placeholder-shown)");
      if (!document.hidden && navigator.onLine && !typing) router.refresh();
    }, everyMs);
    return () => clearInterval(timer);
  }, [router, everyMs]);
}
