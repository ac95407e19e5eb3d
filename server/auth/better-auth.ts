import { createHash, randomBytes } from "node:crypto";
import { type Auth, type BetterAuthOptions, betterAuth } from "better-auth";
import { drizzleAdapter } from "better-auth/adapters/drizzle";
import { eq } from "drizzle-orm";
import type { Database } from "../db/database";
import { credentials, secrets, sessions, users, verifications } from "../db/schema/accounts";
import { Refusal } from "../kernel/refusal";
import { publicUrl } from "./origin";

const SESSION_SECONDS = 12 * 60 * 60;

export function configuredSecret(): string | undefined {
  const given = process.env.SETWISE_SECRET;
  if (given && given.length < 32)
    throw new Refusal("invalid-configuration", "SETWISE_SECRET needs at least 32 characters.");
  return given;
}

async function cookieSecret(accounts: Database): Promise<string> {
  const given = configuredSecret();
  if (given) return given;
  const made = { name: "cookies", value: randomBytes(32).toString("base64url") };
  await accounts.orm.insert(secrets).values(made).onConflictDoNothing();
  const [kept = made] = await accounts.orm.select().from(secrets).where(eq(secrets.name, made.name));
  return kept.value;
}

/** What every way of signing in shares. None of better-auth's own routes is mounted but the provider's callback. */
export async function authOptions(accounts: Database): Promise<BetterAuthOptions> {
  const secret = await cookieSecret(accounts);
  const url = publicUrl();
  return {
    secret,
    baseURL: url?.origin ?? "http://127.0.0.1",
    basePath: "/sign-in",
    database: drizzleAdapter(accounts.orm, {
      provider: "pg",
      schema: { user: users, session: sessions, account: credentials, verification: verifications },
    }),
    emailAndPassword: { enabled: true, disableSignUp: true },
    session: { expiresIn: SESSION_SECONDS, disableSessionRefresh: true },
    advanced: {
      // Browsers share cookies between ports, and two installations on one machine must not sign each other out.
      cookiePrefix: `setwise-${createHash("sha256").update(secret).digest("hex").slice(0, 6)}`,
      useSecureCookies: url?.protocol === "https:",
    },
    // Its limiter sees only requests to its own routes: see attempts.ts.
    rateLimit: { enabled: false },
    telemetry: { enabled: false },
    // It would print failed queries, with the session tokens in them.
    logger: { disabled: true },
  };
}

const instances = new WeakMap<Database, Auth>();

export async function authFor(accounts: Database): Promise<Auth> {
  const auth = instances.get(accounts) ?? betterAuth(await authOptions(accounts));
  instances.set(accounts, auth);
  return auth;
}
