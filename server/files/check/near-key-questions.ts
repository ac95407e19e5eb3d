import { tableLabel } from "../../catalog/lookup";
import { textStart } from "../../db/text-start";
import { savepoint, type TextRow, type Transaction } from "../../db/transaction";
import type { Question } from "../../db/types/upload";
import { counted } from "../../kernel/counted";
import { cast, join, name, type Sql, sql } from "../../kernel/fragment";
import { isSecret } from "../cells/readers";
import { differencesOf, visibleKey } from "../changes/folded-key";
import { asWritten, isText, nearAnswer, nearlyAgrees, nearPairs } from "../changes/near-keys";
import type { Pinned } from "../changes/pinned";
import { asCompared, type Field, hasRow, type ImportScope } from "../changes/terms";
import { freeName } from "../stage/staging";
import { uniqueSets } from "./line-checks";

const SHOWN = 5;

/** A warning about a column that rows are not matched on is not worth reading a larger table for. */
const MOST_ROWS_FOR_A_WARNING = 5_000_000;

interface Pair {
  /** Negative where it is set aside. */
  line: number;
  /** How many rows it nearly matches. Where none, it nearly matches the line `other`. */
  found: number;
  other: number;
  /** The row has no line of its own. */
  free: boolean;
  own: string[];
  theirs: string[];
}

/** The planner takes the pairs for a hundred, though every line may be one. */
function hashedRows(tx: Transaction, query: Sql): Promise<TextRow[]> {
  const run = async (): Promise<TextRow[]> => {
    await tx.execute(sql`SET LOCAL enable_nestloop = off`);
    return tx.rows(query);
  };
  return savepoint(tx, run, true);
}

/** The first few, of which those come first that would cost a row its line. */
async function readPairs(tx: Transaction, scope: ImportScope, key: Field[], pairs: Pinned): Promise<[Pair[], number]> {
  const { line, everyLine, source, match, actions } = scope;
  const [pair, claim] = ["pair", "claim"].map((each) => name(freeName(each, [scope.table.name]))) as [Sql, Sql];
  const keys = key.map((_, at) => name(`key_${at}`));
  const texts = (values: Sql[]): Sql[] => values.map((value) => textStart(cast(value, "text"), 100, scope.encoding));
  const free = sql`${pair}.found > 0 AND ${claim}.key_0 IS NULL`;
  const where = [sql`EXISTS (SELECT FROM ${pairs.rows} AS any_pair)`, sql`(${line} > 0 OR ${free})`];
  if (key !== match && match.length > 0) {
    // A row that has nearly this value already is no new twin, and a line that is not written makes none.
    where.push(
      sql`NOT ${hasRow(scope, nearlyAgrees(scope, key))}`,
      actions.includes("insert") ? sql`true` : hasRow(scope),
    );
  }
  const rows = await hashedRows(
    tx,
    sql`
    SELECT count(*) OVER (), ${line}, ${pair}.found, ${pair}.other, ${free},
      ${texts(key.map(({ value }) => value))}, ${texts(keys.map((each) => sql`${pair}.${each}`))}
    FROM ${everyLine} JOIN ${pairs.rows} AS ${pair} ON ${pair}.line = ${line}
    LEFT JOIN (SELECT DISTINCT ${key.map(asCompared)} FROM ${source}) AS ${claim} (${keys})
      ON ${join(
        keys.map((each) => sql`${claim}.${each} = ${pair}.${each}`),
        " AND ",
      )}
    WHERE ${join(where, " AND ")} ORDER BY 5 DESC, abs(${line}) LIMIT ${SHOWN}`,
  );
  const listed = rows.map(([, at, found, other, isFree, ...cells]) => ({
    line: Number(at),
    found: Number(found),
    other: Number(other),
    free: isFree === "t",
    own: cells.slice(0, key.length).map(String),
    theirs: cells.slice(key.length).map(String),
  }));
  return [listed, Number(rows[0]?.[0] ?? 0)];
}

function describe(scope: ImportScope, key: Field[], first: Pair, count: number): string {
  const { line, found, other, own, theirs } = first;
  const shown = (texts: string[], instead: string): string =>
    key.some(isSecret) ? instead : texts.map(visibleKey).join(", ");
  const ways = [...new Set(own.flatMap((text, at) => differencesOf(text, theirs[at] ?? "")))];
  const how = new Intl.ListFormat("en").format(ways) || "spaces, case, an invisible character or leading zeros";
  const label = tableLabel(scope.table);
  const where =
    found === 0
      ? `on line ${other}`
      : found === 1
        ? `in a row of ${label}`
        : `in one of ${found} such rows of ${label}`;
  const more = count > 1 ? ` ${counted(count, "line")} nearly match in all.` : "";
  const headers = key.map(({ staged }) => `"${staged.header}"`).join(", ");
  return (
    `${shown(own, "The cell")} on line ${Math.abs(line)} of column${key.length > 1 ? "s" : ""} ${headers} differs ` +
    `only by ${how} from ${shown(theirs, "the value")} ${where}.${more}`
  );
}

function choicesFor({ step, actions, match }: ImportScope, key: Field[], pairs: Pair[]): Question["choices"] {
  const secret = key.some(isSecret);
  const row = ({ theirs }: Pair): string => (secret ? "its row" : theirs.join(", "));
  const matched = (pair: Pair): string => {
    if (pair.line < 0) return `${row(pair)} is kept`;
    if (pair.found > 1) return `a problem: ${pair.found} rows are as near`;
    if (pair.found === 0) return `a problem: it repeats line ${pair.other}`;
    if (step.mode === "insert") return `a problem: ${row(pair)} is there already`;
    return pair.free ? row(pair) : `a problem: ${row(pair)} has another line`;
  };
  const apart = (pair: Pair): string => {
    const deleted = `${row(pair)} is deleted${step.where === "all-rows" ? "" : " if the sync covers it"}`;
    if (pair.line < 0) return deleted;
    if (!actions.includes("insert")) return "no row";
    return step.mode === "sync" && pair.free ? `a new row, and ${deleted}` : "a new row";
  };
  if (key !== match) {
    const gives = secret ? undefined : pairs.map((pair) => `${pair.own.join(", ")}, beside ${row(pair)}`);
    return [{ value: "apart", label: "They are different values", gives }];
  }
  return [
    { value: "match", label: "They are the same key", gives: pairs.map(matched) },
    { value: "apart", label: "They are different keys", gives: pairs.map(apart) },
  ];
}

async function questionAbout(tx: Transaction, scope: ImportScope, key: Field[], pairs: Pinned): Promise<Question[]> {
  const [listed, count] = await readPairs(tx, scope, key, pairs);
  const [first] = listed;
  if (!first) return [];
  const choices = choicesFor(scope, key, listed);
  const texts = key.filter(isText);
  const [answered] = choices.flatMap(({ value }) => texts.filter((field) => nearAnswer(scope, field) === value));
  const differing = texts.find((field) => first.own[key.indexOf(field)] !== first.theirs[key.indexOf(field)]);
  const matching = key === scope.match && scope.step.mode !== "insert";
  let settled: Pick<Question, "state" | "value"> = { state: "guessed", value: "apart" };
  if (answered) settled = { state: "answered", value: nearAnswer(scope, answered) };
  else if (matching && !scope.actions.includes("insert")) settled = { state: "problems" };
  else if (matching && first.free) settled = {};
  return [
    {
      option: "nearKeys",
      header: (answered ?? differing ?? texts[0])?.staged.header,
      message: describe(scope, key, first, count),
      cells: listed.map(({ line, own }) => ({
        line: Math.abs(line),
        text: key.some(isSecret) ? null : own.join(", "),
      })),
      count,
      choices,
      ...settled,
    },
  ];
}

/** For the key that rows are matched on, and for each other unique one that the file writes. */
export async function nearKeyQuestions(tx: Transaction, scope: ImportScope): Promise<Question[]> {
  const questions: Question[] = [];
  if (scope.near) {
    const written = asWritten(scope);
    questions.push(...(await questionAbout(tx, written, written.match, scope.near.pairs)));
  }
  const others = scope.step.mode === "delete" ? [] : uniqueSets(scope);
  for (const key of scope.near ? others : [scope.match, ...others]) {
    const hidden = key.some(({ column }) => column.masked || column.generated || !column.privileges.select);
    // An answer is kept under a header, so each has one question at most.
    const asked = key.some(({ staged }) => questions.some(({ header }) => header === staged.header));
    if (hidden || asked || !key.some(isText)) continue;
    const withRows = key === scope.match || (scope.table.estimate ?? 0) <= MOST_ROWS_FOR_A_WARNING;
    const pairs = nearPairs(scope, key, "near_twins", withRows);
    if ((await tx.rows(pairs.pin))[0]?.[0] === "t") questions.push(...(await questionAbout(tx, scope, key, pairs)));
  }
  return questions;
}
