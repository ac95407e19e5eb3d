import { boolean, index, integer, jsonb, text, timestamp, unique } from "drizzle-orm/pg-core";
import type { Role } from "../../inputs/roles";
import { setwise } from "./setwise";

const ZONED = { withTimezone: true };

const stamps = {
  createdAt: timestamp("created_at", ZONED).notNull().defaultNow(),
  updatedAt: timestamp("updated_at", ZONED).notNull().defaultNow(),
};

/** What a person may do in one database. */
export interface Access {
  /** Null: nothing at all. */
  role: Role | null;
  formulas: boolean;
  /** The only recipes that an operator may run, or null. */
  recipes: number[] | null;
}

/** Each database keeps its own. The accounts may be in another, so there is no foreign key. */
export const members = setwise.table("members", {
  userId: text("user_id").primaryKey(),
  role: text("role").$type<Role>(),
  formulas: boolean("formulas").notNull(),
  recipes: jsonb("recipes").$type<number[]>(),
  /** A copy of the account's, which holds while the first database is down. */
  disabled: boolean("disabled").notNull().default(false),
});

// The rest are used in the first database only. The next four have the shape that better-auth asks for.

export const users = setwise.table("users", {
  id: text("id").primaryKey(),
  name: text("name").notNull(),
  email: text("email").notNull().unique(),
  emailVerified: boolean("email_verified").notNull().default(false),
  image: text("image"),
  disabled: boolean("disabled").notNull().default(false),
  ...stamps,
});

export const sessions = setwise.table(
  "sessions",
  {
    id: text("id").primaryKey(),
    userId: text("user_id")
      .notNull()
      .references(() => users.id, { onDelete: "cascade" }),
    token: text("token").notNull().unique(),
    expiresAt: timestamp("expires_at", ZONED).notNull(),
    ipAddress: text("ip_address"),
    userAgent: text("user_agent"),
    ...stamps,
  },
  (session) => [index("sessions_user").on(session.userId)],
);

/** A way to sign in: a password's hash, or an identity at the single sign-on provider. */
export const credentials = setwise.table(
  "credentials",
  {
    id: text("id").primaryKey(),
    userId: text("user_id")
      .notNull()
      .references(() => users.id, { onDelete: "cascade" }),
    providerId: text("provider_id").notNull(),
    accountId: text("account_id").notNull(),
    password: text("password"),
    accessToken: text("access_token"),
    refreshToken: text("refresh_token"),
    idToken: text("id_token"),
    accessTokenExpiresAt: timestamp("access_token_expires_at", ZONED),
    refreshTokenExpiresAt: timestamp("refresh_token_expires_at", ZONED),
    scope: text("scope"),
    ...stamps,
  },
  (credential) => [
    unique("credentials_identity").on(credential.providerId, credential.accountId),
    index("credentials_user").on(credential.userId),
  ],
);

export const verifications = setwise.table(
  "verifications",
  {
    id: text("id").primaryKey(),
    identifier: text("identifier").notNull(),
    value: text("value").notNull(),
    expiresAt: timestamp("expires_at", ZONED).notNull(),
    ...stamps,
  },
  (verification) => [index("verifications_identifier").on(verification.identifier)],
);

/** One-time links. Only the token's hash is kept. */
export const welcomeLinks = setwise.table("welcome_links", {
  id: integer("id").primaryKey().generatedAlwaysAsIdentity(),
  tokenHash: text("token_hash").notNull().unique(),
  kind: text("kind").$type<"setup" | "invitation" | "reset" | "recovery">().notNull(),
  /** Null where whoever opens the link chooses it. */
  email: text("email"),
  /** The database's name, and what the link grants there. */
  database: text("database").notNull(),
  access: jsonb("access").$type<Access>(),
  issuerId: text("issuer_id"),
  expiresAt: timestamp("expires_at", ZONED).notNull(),
});

export const signInAttempts = setwise.table("sign_in_attempts", {
  /** A hash of the e-mail address or of the network address. */
  key: text("key").primaryKey(),
  count: integer("count").notNull(),
  resetsAt: timestamp("resets_at", ZONED).notNull(),
});

/** Made at the first start, and shared by every replica. */
export const secrets = setwise.table("secrets", {
  name: text("name").primaryKey(),
  value: text("value").notNull(),
});
