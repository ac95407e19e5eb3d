"use client";

import { useEffect, useState } from "react";

/** False until the page's scripts have taken over; a click before then would be lost. */
export function useHydrated(): boolean {
  const [hydrated, setHydrated] = useState(false);
  useEffect(() => setHydrated(true), []);
  return hydrated;
}
