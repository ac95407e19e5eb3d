export interface UrlWriteTracker {
  wrote(search: string): void;
  /** Told of each address that the router arrives at, and of the browser's at that moment. */
  isExternalNavigation(routed: string, present: string): boolean;
}

/**
 * Tells the builder's own writes to the address from a link or Back. The router repeats each write a moment later, so on
 * a busy machine it can put an earlier one over a later. Opening that would take back what was typed in between.
 */
export function createUrlWriteTracker(opening: string): UrlWriteTracker {
  let latest = opening;
  let unrepeated: string[] = [];
  return {
    wrote(search) {
      latest = search;
      unrepeated.push(search);
    },
    isExternalNavigation(routed, present) {
      const at = unrepeated.indexOf(routed);
      unrepeated = unrepeated.slice(at + 1);
      if (at >= 0 || routed !== present || routed === latest) return false;
      [latest, unrepeated] = [routed, []];
      return true;
    },
  };
}
