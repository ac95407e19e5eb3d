import { useEffect } from "react";
import type { UseFormReturn } from "react-hook-form";
import { DEFAULT_SETTINGS, type RunSettings } from "./run-settings";

const KEY = "setwise-run-settings";

/**
 * Carries the reason and the options across a reload of the same address. They are not in the address itself, since a
 * pasted link must not bring someone else's reason. A typed count confirms one preview only, so it is left behind.
 */
export function usePersistedSettings({ getValues, reset }: UseFormReturn<RunSettings>): void {
  useEffect(() => {
    try {
      const kept: { address: string; settings: RunSettings } | null = JSON.parse(sessionStorage.getItem(KEY) ?? "null");
      sessionStorage.removeItem(KEY);
      if (kept?.address === location.href) reset({ ...DEFAULT_SETTINGS, ...kept.settings, typedCount: "" });
    } catch {
      // A browser that forbids storage just forgets them.
      return;
    }
    const keep = (): void =>
      sessionStorage.setItem(KEY, JSON.stringify({ address: location.href, settings: getValues() }));
    window.addEventListener("pagehide", keep);
    return () => window.removeEventListener("pagehide", keep);
  }, [getValues, reset]);
}
