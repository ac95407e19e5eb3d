import { databaseFailure } from "./database-failure";
import { isRefusal } from "./refusal";

const LEVELS = ["info", "warn", "error", "off"] as const;

/** Ids, names, counts and durations. Never a row's values, a plan, SQL or a connection string. */
type Fields = Record<string, string | number | boolean | null | undefined>;

/** An error's kind and where it was thrown. Its message stays out, since that may quote a row. */
function errorFields(error: unknown): Fields {
  if (isRefusal(error)) return { error: error.problem.code };
  if (!(error instanceof Error)) return { error: typeof error };
  const frames = (error.stack ?? "")
    .replace(error.message, "")
    .split("\n")
    .filter((line) => /^\s+at /.test(line));
  return {
    error: error.name,
    code: databaseFailure(error)?.code ?? ("code" in error ? String(error.code) : undefined),
    stack: frames
      .slice(0, 6)
      .map((line) => line.trim())
      .join(" | "),
  };
}

function write(level: "info" | "warn" | "error", event: string, fields: Fields = {}, error?: unknown): void {
  const least = (LEVELS as readonly string[]).indexOf(process.env.SETWISE_LOG ?? "info");
  if (LEVELS.indexOf(level) < least) return;
  const line = {
    time: new Date().toISOString(),
    level,
    event,
    ...fields,
    ...(error !== undefined && errorFields(error)),
  };
  process.stderr.write(`${JSON.stringify(line)}\n`);
  if (process.env.NODE_ENV === "development" && error instanceof Error && !isRefusal(error)) console.error(error);
}

/** One JSON object a line, on standard error. */
export const log = {
  info: (event: string, fields?: Fields): void => write("info", event, fields),
  warn: (event: string, fields?: Fields, error?: unknown): void => write("warn", event, fields, error),
  error: (event: string, fields?: Fields, error?: unknown): void => write("error", event, fields, error),
};
