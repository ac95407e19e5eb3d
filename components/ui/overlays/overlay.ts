"use client";

import { useEffect, useState } from "react";

export const OVERLAY = "z-50 rounded-lg border bg-raised text-ink shadow-overlay outline-none";

export const OVERLAY_ITEM =
  "flex min-h-8 cursor-pointer select-none items-center gap-2 rounded-md px-2 py-1 outline-none [&>svg]:text-muted";

export const OVERLAYS_ID = "overlays";

/** Where menus and tooltips are put: inside a landmark, so that a screen reader's user can find them. */
export function useOverlayContainer(): HTMLElement | null {
  const [container, setContainer] = useState<HTMLElement | null>(null);
  useEffect(() => setContainer(document.getElementById(OVERLAYS_ID)), []);
  return container;
}
