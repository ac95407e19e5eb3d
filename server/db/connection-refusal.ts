import type { ErrorCode } from "../kernel/error-codes";
import { isPassingTrouble, isRefusal, Refusal } from "../kernel/refusal";
import { connectionKeywords } from "./connection-string";

const LASTING: ErrorCode[] = ["wrong-password", "connection-denied", "unknown-database-name", "tls-failed"];

const ENDED_BY = new Map([
  ["57P01", "pg_terminate_backend or a shutdown ended it"],
  ["57P02", "A crash of the server ended it"],
  ["57P05", "idle_session_timeout ended it"],
  ["25P03", "idle_in_transaction_session_timeout ended it"],
]);

function codeOf(error: Error): string {
  return "code" in error ? String(error.code) : "";
}

function subject(url: string): string {
  const name = connectionKeywords(url).get("dbname");
  return name ? `the database "${name}"` : "the database";
}

/** Why a connection could not be made, and what to do. It quotes neither the address nor the password. */
export function refusalToConnect(error: unknown, url: string): Refusal {
  if (isRefusal(error)) return error;
  const failure = error instanceof Error ? error : new Error(String(error));
  const code = codeOf(failure);
  const { message } = failure;
  const database = subject(url);
  const refusal = (name: ErrorCode, text: string): Refusal =>
    new Refusal(name, text, "severity" in failure ? { detail: message } : {});

  if (code === "28P01" || /password|SASL/i.test(message)) {
    return refusal(
      "wrong-password",
      `The user name or password for ${database} is wrong or missing. Correct it in the connection string, writing special characters as %-escapes.`,
    );
  }
  if (code === "3D000" || /no such database/.test(message)) {
    return refusal(
      "unknown-database-name",
      `The server does not have ${database}. Correct the name in the connection string.`,
    );
  }
  if (code === "28000" || code === "42501") {
    return refusal(
      "connection-denied",
      `The server does not let this role connect to ${database}. Check that the role exists, has LOGIN and CONNECT, and that pg_hba.conf admits it with this sslmode.`,
    );
  }
  if (code === "57P03") {
    return refusal("database-starting", `The server of ${database} is starting or stopping. Try again in a moment.`);
  }
  if (code === "53300" || /timeout exceeded when trying to connect|max_client_conn/.test(message)) {
    return refusal(
      "database-busy",
      `No connection to ${database} is free. Try again in a moment, or raise the limit on connections.`,
    );
  }
  if (/does not support SSL/.test(message)) {
    return refusal(
      "tls-failed",
      `The server of ${database} does not offer TLS, which sslmode asks for. Turn it on there, or use sslmode=prefer.`,
    );
  }
  if (/BAD_DECRYPT|KEY_VALUES_MISMATCH|ALERT_UNKNOWN_CA/.test(code)) {
    return refusal(
      "tls-failed",
      `TLS to ${database} failed (${code}). Check that sslcert is signed by an authority that the server trusts, that sslkey is its key, and that sslpassword opens that.`,
    );
  }
  if (/CERT|^ERR_(SSL|TLS|OSSL)|^UNABLE_TO_/.test(code)) {
    return refusal(
      "tls-failed",
      `TLS to ${database} failed (${code}). Check that sslrootcert names the authority that signed the server's certificate, and that the host name matches it.`,
    );
  }
  const why = /ENOTFOUND|EAI_AGAIN/.test(code)
    ? "its host name is unknown"
    : /ECONNREFUSED|ENOENT/.test(code)
      ? "nothing is listening at its address"
      : "its server does not answer";
  return refusal(
    "database-unreachable",
    `Cannot reach ${database}: ${why}. Check that PostgreSQL is running, and the host and port in the connection string.`,
  );
}

function isLost(error: Error): boolean {
  const code = codeOf(error);
  if ("severity" in error)
    return /^(57P0[1235]|25P03|0800[0136])$/.test(code) || (code === "08P01" && /conn|shut/.test(error.message));
  if ("syscall" in error) return /^(ECONNRESET|EPIPE|ETIMEDOUT)$/.test(code);
  return /^Connection terminated|^Client (has encountered a connection error|was closed)/.test(error.message);
}

/** What to do about a connection that failed or was lost; null for any other error. */
export function connectionRefusal(error: unknown, url?: string): Refusal | null {
  if (isRefusal(error)) return isPassingTrouble(error.problem) || LASTING.includes(error.problem.code) ? error : null;
  if (!(error instanceof Error)) return null;
  // Drizzle wraps whatever the driver threw.
  if ("query" in error && error.cause) return connectionRefusal(error.cause, url);
  // The server ends the session for this too, but another try would end in the same way.
  if (codeOf(error) === "25P04") {
    return new Refusal(
      "statement-timeout",
      "The transaction took longer than the database's transaction_timeout allows. Use smaller batches, or have that limit raised for Setwise's role.",
    );
  }
  if (!isLost(error)) return null;
  return new Refusal(
    "connection-lost",
    `The connection to ${url ? subject(url) : "the database"} was lost, perhaps in a restart. Try again in a moment. If a change was under way, the history shows whether it was made.`,
    { detail: `${ENDED_BY.get(codeOf(error)) ?? "The network, a pooler or a crash ended it"}: ${error.message}` },
  );
}
