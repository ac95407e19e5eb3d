import type { Column } from "../../catalog/types";
import type { Notice } from "../../db/types/run";
import { type PlanPath, Refusal } from "../../kernel/refusal";
import { type DateRemark, readDateLiteral } from "../../plan/dates/literal";
import type { DatedType } from "../../plan/dates/within";
import { REMARK_WORDS, refusalWords } from "../../plan/dates/words";

/** What a literal is read as. */
export interface DateTarget {
  /** Undefined where only PostgreSQL will know. */
  type: DatedType | undefined;
  /** For messages: a column's name, or "the parameter …". */
  of: string;
  /** Its values may not be quoted. */
  secret: boolean;
}

/** A date of which the preview warns. `untyped`: it reads both ways, and it is not known whether it is a date. */
export interface NotedDate extends Omit<DateTarget, "type"> {
  remark: DateRemark | "untyped";
  written: string;
  read: string;
}

const UNTYPED =
  "can be read in more than one way. As a date, it follows the database's DateStyle: write the year first";

export const NO_DATE: DateTarget = { type: { name: "text" }, of: "", secret: false };

export function targetOf(column: Column, type: DatedType = column.type): DateTarget {
  return { type, of: column.name, secret: column.masked || !column.audited };
}

export function readsBothWays(text: string): boolean {
  return readDateLiteral(text, { name: "date" }, { likePsql: true }).refused.some(
    ({ readings }) => readings.length > 1,
  );
}

/** A plan's literal with its dates in ISO. What is worth a warning is added to `noted`. */
export function withIsoDates(text: string, target: DateTarget, path: PlanPath, noted: NotedDate[] = []): string {
  const { type, of, secret } = target;
  if (!type) {
    if (readsBothWays(text)) noted.push({ remark: "untyped", written: text, read: text, of, secret });
    return text;
  }
  const { text: read, remarked, refused } = readDateLiteral(text, type);
  if (refused[0]) throw new Refusal("unclear-date", refusalWords(refused[0], of, secret), { path });
  for (const each of remarked) noted.push({ ...each, of, secret });
  return read;
}

/** A part of a row's key. No preview shows which row it names, so a date that reads both ways is refused, dots or not. */
export function keyWithIsoDates(text: string, column: Column): string {
  const { text: read, refused } = readDateLiteral(text, column.type, { likePsql: true });
  if (refused[0]) throw new Refusal("unclear-date", refusalWords(refused[0], column.name, targetOf(column).secret));
  return read;
}

/** One warning for each column and cause, which names the first such date. */
export function dateNotices(noted: NotedDate[]): Notice[] {
  const first = new Map(noted.toReversed().map((each) => [`${each.remark} ${each.of}`, each]));
  return [...first.values()].reverse().map(({ remark, written, read, of, secret }) => {
    const subject = secret ? "A date" : `"${written}"`;
    const told = secret || !["dotted", "short-year", "gmt-sign"].includes(remark) ? "" : `. It is read as ${read}`;
    const message = `${subject} for ${of} ${remark === "untyped" ? UNTYPED : REMARK_WORDS[remark]}${told}.`;
    return { level: "warning", code: "date-read", message };
  });
}
