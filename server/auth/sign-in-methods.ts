import { offersDemo } from "./sign-in";
import { configuredProvider } from "./single-sign-on";

/** What the sign-in form offers beside a password. */
export interface SignInMethods {
  demo: boolean;
  /** The single sign-on provider's label. */
  provider: string | null;
}

export function signInMethods(headers: Headers): SignInMethods {
  return { demo: offersDemo(headers), provider: configuredProvider()?.label ?? null };
}
