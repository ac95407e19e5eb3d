import { type PlanPath, Refusal } from "./refusal";
import { RESERVED_WORDS } from "./reserved-words";

/** Says which field of the plan a stretch of SQL came from. */
export interface Origin {
  path: PlanPath;
  /** The column that it concerns, for messages. */
  column?: string;
  /** It holds a value of a column that is not audited. */
  secret?: boolean;
}

interface Span extends Origin {
  start: number;
  end: number;
}

/**
 * SQL that is safe to run. Values are written into it as quoted literals, not bound, so that the text on screen is
 * the text that runs.
 */
export interface Sql {
  readonly text: string;
  readonly spans: readonly Span[];
}

/** Only for text that no user wrote: our own words, or what PostgreSQL or its deparser printed. */
export function trusted(text: string): Sql {
  return { text, spans: [] };
}

export const NOTHING: Sql = trusted("");

export function join(parts: readonly Sql[], separator = ", "): Sql {
  let text = "";
  const spans: Span[] = [];
  parts.forEach((part, index) => {
    if (index > 0) text += separator;
    const at = text.length;
    for (const span of part.spans) spans.push({ ...span, start: span.start + at, end: span.end + at });
    text += part.text;
  });
  return { text, spans };
}

/** Takes fragments, lists of them (joined by commas) and integers. A string has to go through `literal` or `name`. */
export function sql(strings: TemplateStringsArray, ...values: (Sql | readonly Sql[] | number)[]): Sql {
  const parts = strings.flatMap((text, index) => {
    const value = values[index];
    if (value === undefined) return [trusted(text)];
    if (typeof value === "number") return [trusted(text), trusted(BigInt(value).toString())];
    return [trusted(text), "text" in value ? value : join(value)];
  });
  return join(parts, "");
}

function storable(text: string): string {
  if (text.includes("\0")) throw new Refusal("invalid-text", "PostgreSQL cannot store the NUL character.");
  if (!text.isWellFormed()) throw new Refusal("invalid-text", "A value holds half of a Unicode surrogate pair.");
  return text;
}

/** An identifier, quoted where it has to be. */
export function name(identifier: string): Sql {
  const plain = /^[a-z_][a-z0-9_]*$/.test(identifier) && !RESERVED_WORDS.has(identifier);
  return trusted(plain ? identifier : `"${storable(identifier).replaceAll('"', '""')}"`);
}

export function qualified(table: { schema: string; name: string }): Sql {
  return sql`${name(table.schema)}.${name(table.name)}`;
}

/** Reads the same whatever `standard_conforming_strings` is. A carriage return is escaped to survive a paste. */
export function literal(value: string | null): Sql {
  if (value === null) return trusted("NULL");
  const quoted = storable(value).replaceAll("'", "''");
  if (!/[\\\r]/.test(quoted)) return trusted(`'${quoted}'`);
  return trusted(`E'${quoted.replaceAll("\\", "\\\\").replaceAll("\r", "\\r")}'`);
}

/** The text of a PostgreSQL array. */
export function arrayText(values: readonly (string | null)[]): string {
  const element = (value: string | null): string => {
    if (value === null) return "NULL";
    return /^[\w.@+-]+$/.test(value) && !/^null$/i.test(value) ? value : `"${value.replace(/["\\]/g, "\\$&")}"`;
  };
  return `{${values.map(element).join(",")}}`;
}

export function textArray(values: readonly (string | null)[]): Sql {
  return sql`${literal(arrayText(values))}::text[]`;
}

const ATOM = /^(?:(?:\w+|"[^"]*")(?:\.(?:\w+|"[^"]*"))*|E?'[^']*')(?:::\w+)*$/;

/** In brackets, unless it is plainly one name or one literal. */
export function bracketed(expression: Sql): Sql {
  return ATOM.test(expression.text) ? expression : sql`(${expression})`;
}

/** `type` is a name that the catalog gave. */
export function cast(expression: Sql, type: string): Sql {
  return sql`${bracketed(expression)}::${trusted(type)}`;
}

/** Each line two spaces further in. Text with a line break that may lie within quotes is left as it is. */
export function indented(fragment: Sql): Sql {
  const { text } = fragment;
  const lines = text.split("\n");
  const unquoted = (line: string): boolean => !/['"$\\]/.test(line.replace(/'[^'\\]*'|"[^"]*"/g, ""));
  if (!lines.every(unquoted)) return fragment;
  const breaks = [...text.matchAll(/\n/g)].map((match) => match.index);
  const moved = (offset: number): number => offset + 2 * (1 + breaks.filter((at) => at < offset).length);
  const spans = fragment.spans.map((span) => ({ ...span, start: moved(span.start), end: moved(span.end) }));
  return { text: lines.map((line) => `  ${line}`).join("\n"), spans };
}

export function from(origin: Origin, fragment: Sql): Sql {
  return { text: fragment.text, spans: [...fragment.spans, { ...origin, start: 0, end: fragment.text.length }] };
}

/** The innermost origin at an offset in the statement's text. */
export function originAt(statement: Sql, offset: number): Origin | undefined {
  return statement.spans.find((span) => span.start <= offset && offset < span.end);
}

/** The text without the values that may not be stored. */
export function withoutSecrets(statement: Sql): string {
  let text = "";
  let at = 0;
  for (const span of statement.spans.filter((each) => each.secret).sort((a, b) => a.start - b.start || b.end - a.end)) {
    if (span.start < at) continue;
    text += `${statement.text.slice(at, span.start)}/* not audited */`;
    at = span.end;
  }
  return text + statement.text.slice(at);
}
