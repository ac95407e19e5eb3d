import { useEffect, useEffectEvent } from "react";

/** Answers Ctrl, or ⌘ on a Mac, with `key`, wherever the focus is. An editor that has its own use for it goes first. */
export function useShortcut(key: string, act: () => void): void {
  const onKey = useEffectEvent((event: KeyboardEvent): void => {
    if (event.key !== key || !(event.metaKey || event.ctrlKey) || event.defaultPrevented) return;
    event.preventDefault();
    act();
  });
  useEffect(() => {
    window.addEventListener("keydown", onKey);
    return () => window.removeEventListener("keydown", onKey);
  }, []);
}
