import { Refusal } from "../../kernel/refusal";
import { readDateLiteral } from "../../plan/dates/literal";
import { refusalWords } from "../../plan/dates/words";

const STATUSES = ["queued", "running", "paused", "done", "failed", "cancelled"] as const;
const KINDS = ["update", "delete", "import", "steps", "undo"] as const;

export interface HistoryFilter {
  /** `name` or `schema.name`. */
  table?: string;
  column?: string;
  person?: string;
  status?: (typeof STATUSES)[number];
  kind?: (typeof KINDS)[number];
  /** A date, or a date with hours and minutes, in `timeZone`. Both ends are included. */
  from?: string;
  to?: string;
  /** Words that the reason must all contain. */
  q?: string;
  /** Default: the database's. */
  timeZone?: string;
}

function oneOf<T extends string>(field: string, choices: readonly T[], text: string | undefined): T | undefined {
  const choice = choices.find((each) => each === text);
  if (choice || text === undefined) return choice;
  throw new Refusal("invalid-filter", `"${text}" is no ${field} of a run. Use one of: ${choices.join(", ")}.`);
}

function time(written: string | undefined, field: string): string | undefined {
  if (written === undefined) return undefined;
  const { text: read, refused } = readDateLiteral(written, { name: "timestamp" });
  if (refused[0]?.readings.length) throw new Refusal("invalid-filter", refusalWords(refused[0], `"${field}"`, false));
  const text = read.replace(/ (\d\d:\d\d)(?::00)?$/, "T$1");
  const full = text.length === 10 ? `${text}T00:00` : text;
  const date = new Date(`${full}Z`);
  const exists = /^[1-9]\d{3}-\d\d-\d\dT\d\d:\d\d$/.test(full) && date.toJSON()?.startsWith(full);
  if (exists) return text;
  throw new Refusal("invalid-filter", `"${written}" is no date. Write it as 2026-03-31 or 2026-03-31T14:30.`);
}

export function parseHistoryFilter(
  input: Partial<Record<keyof HistoryFilter, string | string[] | null>>,
): HistoryFilter {
  const text = (field: keyof HistoryFilter): string | undefined => {
    const value = input[field];
    if (Array.isArray(value)) throw new Refusal("invalid-filter", `The filter gives "${field}" more than once.`);
    return value || undefined;
  };
  return {
    table: text("table"),
    column: text("column"),
    person: text("person"),
    status: oneOf("status", STATUSES, text("status")),
    kind: oneOf("kind", KINDS, text("kind")),
    from: time(text("from"), "from"),
    to: time(text("to"), "to"),
    q: text("q"),
  };
}
