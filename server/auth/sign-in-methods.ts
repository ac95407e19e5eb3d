import { offersDemo } from "./sign-in";
import { configuredProvider } from "./single-sign-on";

/** What the sign-in form offers beside a password. */
export interface WaysIn {
  demo: boolean;
  /** The single sign-on provider's label. */
  provider: string | null;
}

export function waysIn(headers: Headers): WaysIn {
  return { demo: offersDemo(headers), provider: configuredProvider()?.label ?? null };
}
