import { connectionRefusal } from "../db/connection-refusal";
import { type DatabaseFailure, databaseFailure, isStillReferenced, LINES_LOST } from "../kernel/database-failure";
import type { ErrorCode } from "../kernel/error-codes";
import { log } from "../kernel/log";
import { isRefusal, type Problem } from "../kernel/refusal";
import { tableId, tableLabel } from "./lookup";
import type { Catalog, Table } from "./types";

/** A failure, with what can be told about it without quoting any value. */
interface Facts {
  failure: DatabaseFailure;
  table: string;
  /** The columns at fault, in words. */
  columns: string;
  constraint: string;
}

type Worded = [code: ErrorCode, message: string];

const CONSTRAINTS: Record<string, (facts: Facts) => Worded> = {
  "23502": ({ columns, table }) => ["not-null", `${columns || "A column"} cannot be NULL in ${table}.`],
  "23505": ({ columns, table, constraint }) => [
    "duplicate",
    `Two rows of ${table} would have the same ${columns || "values"}, which ${constraint} forbids.`,
  ],
  "23514": ({ columns, table, constraint, failure }) =>
    failure.constraint
      ? ["check", `A row of ${table} would break the check ${constraint}${columns && ` on ${columns}`}.`]
      : ["check", `A row would fit no partition of ${table}.`],
  "23P01": ({ table, constraint }) => ["exclusion", `Rows of ${table} would overlap, which ${constraint} forbids.`],
  "23503": ({ failure, columns, table, constraint }) =>
    !isStillReferenced(failure)
      ? [
          "missing-parent",
          `${columns || "A key"} of ${table} would point at a row that does not exist (${constraint}).`,
        ]
      : [
          "blocked",
          `Rows of ${table} still point at rows that would be deleted or given another key (${constraint}). A delete can remove such dependents first.`,
        ],
  "23001": (facts) => (CONSTRAINTS["23503"] as (facts: Facts) => Worded)(facts),
};

const PLAIN: Record<string, Worded> = {
  "55P03": [
    "lock-timeout",
    "Another transaction held a lock for longer than the lock timeout. Try again when it has ended.",
  ],
  "40P01": ["deadlock", "It ran into a deadlock with another transaction, and gave way. Try again."],
  "40001": ["rows-busy", "Another transaction changed the same rows at the same moment. Try again."],
  "21000": ["several-values", "A subquery gave more than one row where one value is needed."],
  "22012": ["invalid-value", "A formula divides by zero for some row."],
};

/** By the server's function that raises each, since their SQLSTATEs have other causes too. */
const ENCODING: Record<string, Worded> = {
  report_untranslatable_char: [
    "invalid-text",
    "A character cannot be converted between UTF-8 and this database's encoding.",
  ],
  report_invalid_encoding: [
    "invalid-text",
    "A value holds bytes that are not valid text, so it can be neither shown nor journalled.",
  ],
};

/** The server's functions that refuse for row-level security, with the SQLSTATE of a missing privilege. */
const ROW_SECURITY = new Set(["ExecWithCheckOptions", "check_enable_rls"]);

const hasSecrets = (table: Table): boolean =>
  table.access === "hidden" || table.columns.some((column) => column.masked || !column.audited);

/** PostgreSQL quotes values and whole rows in its errors, and a trigger may quote anything. */
function mayQuoteSecrets(failure: DatabaseFailure, table: Table | undefined, catalog: Catalog | undefined): boolean {
  if (failure.origin?.secret) return true;
  // Raised while the statement was being read, it can only quote the statement.
  if (failure.position) return false;
  if (!catalog) return true;
  return table && !failure.where ? hasSecrets(table) : [...catalog.tables.values()].some(hasSecrets);
}

function columnsAtFault(failure: DatabaseFailure, table: Table | undefined): string {
  const keys = table ? [...table.uniques, ...table.foreignKeys, ...table.checks] : [];
  const key = keys.find(({ name }) => name === failure.constraint);
  return (
    failure.column ??
    key?.columns.join(" and ") ??
    failure.origin?.column ??
    /\((.+?)\)=\(/.exec(failure.detail ?? "")?.[1] ??
    ""
  );
}

function inWords(failure: DatabaseFailure, table: Table | undefined, discreet: boolean): Worded {
  const { code, message, origin } = failure;
  const constraint = CONSTRAINTS[code];
  if (constraint && failure.table) {
    const hidden = table?.access === "hidden";
    const [name, words] = constraint({
      failure,
      table: hidden ? "a hidden table" : tableLabel({ schema: failure.schema ?? "public", name: failure.table }),
      columns: hidden ? "" : columnsAtFault(failure, table),
      constraint: hidden ? "a constraint" : `"${failure.constraint}"`,
    });
    return [name, discreet || !failure.detail ? words : `${words} ${failure.detail.slice(0, 300)}`];
  }
  if (code === "57014") {
    return !failure.cancelled
      ? [
          "statement-timeout",
          "It took longer than the statement timeout. Narrow it, run it in batches, or allow more time.",
        ]
      : ["cancelled", "It was cancelled in the database."];
  }
  if (code === "22P02" && message.includes(LINES_LOST)) return ["not-staged", `${LINES_LOST}.`];
  // Raised by setwise.relabel, which leaves out the label of a masked column.
  if (code === "SW010") return ["name-lost", `${message}.`];
  const subject = origin?.column ? `${origin.column}: ` : "";
  const plain = PLAIN[code] ?? ENCODING[failure.routine?.replace(/_int$/, "") ?? ""];
  if (plain) return [plain[0], subject + plain[1]];
  if (code === "42501" && !failure.where) {
    const remedy = ROW_SECURITY.has(failure.routine ?? "")
      ? ""
      : " Ask the database's owner to grant it to the role that Setwise uses.";
    return ["missing-privilege", `The database refused: ${message}.${remedy}`];
  }
  // These classes are about the statement or the server, and name no values.
  const quotable = !discreet || (/^(0A|25|42|5[345])/.test(code) && !failure.where);
  const words = quotable
    ? message.slice(0, 500)
    : `its own words are withheld, since they could show a protected value (SQLSTATE ${code})`;
  if (/^2[23]/.test(code) && !failure.where)
    return ["invalid-value", `${subject || "A value does not fit: "}${words}.`];
  return failure.where && /^P0/.test(code)
    ? ["trigger-refused", `A trigger or function refused the change: ${words}.`]
    : ["database-error", `${subject || "The database refused: "}${words}.`];
}

/** Any error in words for the operator. Without the catalog, no value that the database quoted is passed on. */
export function toProblem(error: unknown, catalog?: Catalog): Problem {
  if (isRefusal(error)) return error.problem;
  const lost = connectionRefusal(error);
  if (lost) return lost.problem;
  const failure = databaseFailure(error);
  if (!failure) {
    log.error("unexpected-error", {}, error);
    return { code: "internal-error", message: "Setwise met an error of its own. The server's log has the details." };
  }
  const table = catalog?.tables.get(tableId({ schema: failure.schema ?? "", name: failure.table ?? "" }));
  const discreet = mayQuoteSecrets(failure, table, catalog);
  const [code, message] = inWords(failure, table, discreet);
  const detail = [failure.message, failure.detail, failure.hint].filter(Boolean).join("\n").slice(0, 2000);
  return { code, message, ...(failure.origin && { path: failure.origin.path }), ...(!discreet && { detail }) };
}
