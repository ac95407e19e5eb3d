import { type Auth, type BetterAuthOptions, betterAuth } from "better-auth";
import { genericOAuth } from "better-auth/plugins/generic-oauth";
import { and, eq, ne } from "drizzle-orm";
import type { Database } from "../db/database";
import { accountsDatabase } from "../db/registry";
import { credentials, sessions, users, welcomeLinks } from "../db/schema/accounts";
import { transaction } from "../db/transaction";
import { appendEvent } from "../journal/chain";
import { Refusal } from "../kernel/refusal";
import { authOptions } from "./better-auth";
import { findAccount } from "./members";
import { ownPath, publicUrl } from "./origin";

export const PROVIDER_ID = "oidc";

interface Provider {
  label: string;
  issuer: string;
  clientId: string;
  clientSecret: string;
  domains: string[];
}

export function configuredProvider(): Provider | null {
  const issuer = process.env.SETWISE_OIDC_ISSUER;
  if (!issuer) return null;
  const required = (name: string): string => {
    const value = process.env[name];
    if (value) return value;
    throw new Refusal("invalid-configuration", `SETWISE_OIDC_ISSUER is set, so ${name} must be too.`);
  };
  required("SETWISE_URL");
  return {
    label: process.env.SETWISE_OIDC_LABEL || "single sign-on",
    issuer: issuer.replace(/\/$/, ""),
    clientId: required("SETWISE_OIDC_CLIENT_ID"),
    clientSecret: required("SETWISE_OIDC_CLIENT_SECRET"),
    domains: required("SETWISE_OIDC_DOMAINS")
      .toLowerCase()
      .split(/[\s,]+/)
      .filter(Boolean),
  };
}

const FAILURES = new Map([
  ["domain_not_allowed", "Your e-mail address is not in a domain that may sign in here."],
  ["email_not_verified", "Your provider has not verified your e-mail address."],
  ["account_disabled", "This account is disabled. Ask an admin to enable it."],
  ["access_denied", "Your provider did not let you in."],
]);

/** Words for the `error` that the callback sends to the sign-in page. */
export function describeFailure(code: string): string {
  return (
    FAILURES.get(code) ??
    "Single sign-on did not complete. Try again; if it keeps failing, an admin should check its settings."
  );
}

/** The provider has shown who owns the address, so any earlier way into its account ends. */
function adoptIdentity(accounts: Database, userId: string): Promise<void> {
  return transaction(accounts, {}, async (tx) => {
    const { name, email } = await findAccount(tx, userId);
    await tx.orm
      .delete(credentials)
      .where(and(eq(credentials.userId, userId), ne(credentials.providerId, PROVIDER_ID)));
    await tx.orm.delete(sessions).where(eq(sessions.userId, userId));
    await tx.orm.delete(welcomeLinks).where(and(eq(welcomeLinks.email, email), eq(welcomeLinks.kind, "reset")));
    await appendEvent(tx, {
      kind: "single-sign-on",
      actor: null,
      summary: `${name} began to use single sign-on.`,
      details: { email },
    });
  });
}

/** Apart from the instance that checks sessions, so that a provider that hangs holds up nobody else. */
async function providerAuth(): Promise<Auth> {
  const provider = configuredProvider();
  if (!provider) throw new Refusal("no-single-sign-on", "Single sign-on is not set up here.");
  const accounts = await accountsDatabase();
  const trustsEmail = /^(1|true|yes)$/i.test(process.env.SETWISE_OIDC_TRUST_EMAIL ?? "");
  const config = {
    providerId: PROVIDER_ID,
    discoveryUrl: `${provider.issuer}/.well-known/openid-configuration`,
    clientId: provider.clientId,
    clientSecret: provider.clientSecret,
    scopes: ["openid", "email", "profile"],
    requireIdTokenVerification: true,
    mapProfileToUser: (profile: { name?: string; email?: string | null }) => ({
      name: profile.name || (profile.email ?? ""),
      ...(trustsEmail && { emailVerified: true }),
    }),
  };
  return betterAuth<BetterAuthOptions>({
    ...(await authOptions(accounts)),
    plugins: [genericOAuth({ config: [config] })],
    onAPIError: { errorURL: "/sign-in" },
    account: { updateAccountOnSignIn: false, accountLinking: { requireLocalEmailVerified: false } },
    user: {
      validateUserInfo: async ({ user: { id, email, emailVerified } }) => {
        if (!provider.domains.includes(email?.toLowerCase().split("@").at(-1) ?? ""))
          return { error: "domain_not_allowed" };
        if (!emailVerified) return { error: "email_not_verified" };
        const [known] = await accounts.orm
          .select()
          .from(users)
          .where(eq(users.id, id ?? ""));
        return known?.disabled ? { error: "account_disabled" } : undefined;
      },
    },
    databaseHooks: {
      account: {
        create: {
          // Setwise calls none of the provider's services, so it keeps none of its tokens.
          before: async () => ({ data: { accessToken: null, refreshToken: null, idToken: null } }),
          after: ({ userId }) => adoptIdentity(accounts, userId),
        },
      },
    },
  });
}

/** Where to send the browser, and the cookies that tie its return to it. */
export async function startSingleSignOn(headers: Headers, next: unknown): Promise<{ url: string; cookies: Headers }> {
  const auth = await providerAuth();
  const body = { provider: PROVIDER_ID, callbackURL: ownPath(next), errorCallbackURL: "/sign-in" };
  const started = await auth.api.signInSocial({ body, headers, returnHeaders: true }).catch((error: unknown) => {
    if (error instanceof Error && error.name === "APIError") return null;
    throw error;
  });
  if (started?.response.url) return { url: started.response.url, cookies: started.headers };
  throw new Refusal(
    "provider-unreachable",
    "The single sign-on provider does not answer. Try again, or check SETWISE_OIDC_ISSUER.",
  );
}

/** Answers the browser's return from the provider. */
export async function finishSingleSignOn(request: Request): Promise<Response> {
  const auth = await providerAuth();
  const url = new URL(`/sign-in/callback/${PROVIDER_ID}${new URL(request.url).search}`, publicUrl() ?? request.url);
  return auth.handler(new Request(url, { headers: request.headers }));
}
