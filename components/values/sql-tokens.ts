export type TokenKind = "comment" | "string" | "name" | "number" | "keyword" | "plain";

const KEYWORDS = new Set(
  `all and any array as asc begin between by case cast coalesce collate commit conflict cross default delete desc distinct
  do else end except exists false filter first for from full group having ilike in inner insert intersect interval into
  is join last lateral left like limit materialized not nothing null nulls offset on only or order outer over overriding
  partition recursive returning right select set system then true union update using values when where with`.split(
    /\s+/,
  ),
);

const TOKEN = new RegExp(
  [
    /(?<comment>--.*|\/\*[\s\S]*?(?:\*\/|$))/,
    /(?<string>[eE]'[^'\\]*(?:(?:\\[\s\S]|'')[^'\\]*)*'?|'[^']*(?:''[^']*)*'?)/,
    /(?<name>"[^"]*(?:""[^"]*)*"?)/,
    /(?<number>\d+(?:\.\d+)?(?:[eE][+-]?\d+)?)/,
    /[\p{L}_][\p{L}\p{N}_$]*|[\s\S]/u,
  ]
    .map((part) => part.source)
    .join("|"),
  "gu",
);

const MARKED = ["comment", "string", "name", "number"] as const;

/** The pieces join to the text exactly. It may end in the middle of a string, since long SQL is cut. */
export function sqlTokens(text: string): { kind: TokenKind; text: string; at: number }[] {
  const tokens: { kind: TokenKind; text: string; at: number }[] = [];
  for (const match of text.matchAll(TOKEN)) {
    const word = KEYWORDS.has(match[0].toLowerCase()) ? "keyword" : "plain";
    const kind = MARKED.find((group) => match.groups?.[group] !== undefined) ?? word;
    const last = tokens.at(-1);
    if (last?.kind === kind) last.text += match[0];
    else tokens.push({ kind, text: match[0], at: match.index });
  }
  return tokens;
}
