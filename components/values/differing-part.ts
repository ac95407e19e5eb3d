/** A value cut around the stretch in which it differs from another. */
export interface Excerpt {
  lead: string;
  differing: string;
  tail: string;
}

const CONTEXT = 16;
const LONGEST = 120;

function isLowSurrogate(text: string, index: number): boolean {
  return (text.charCodeAt(index) & 0xfc00) === 0xdc00;
}

/** As `slice`, but it never cuts a character in half. */
function cut(text: string, start: number, end: number): string {
  return text.slice(start + (isLowSurrogate(text, start) ? 1 : 0), end - (isLowSurrogate(text, end) ? 1 : 0));
}

export function shortened(text: string): string {
  if (text.length <= LONGEST) return text;
  return `${cut(text, 0, LONGEST - CONTEXT * 2)}…${cut(text, text.length - CONTEXT, text.length)}`;
}

const WORD = /[\p{L}\p{N}\ud800-\udfff]/u;

/** How many characters the two share at their start and at their end, without splitting a short word. */
function shared(a: string, b: string): { start: number; end: number } {
  const most = Math.min(a.length, b.length);
  let start = 0;
  while (start < most && a[start] === b[start]) start++;
  let end = 0;
  while (end < most - start && a[a.length - 1 - end] === b[b.length - 1 - end]) end++;
  for (let back = 0; back < CONTEXT && start > 0 && WORD.test(a[start - 1] ?? ""); back++) start--;
  for (let back = 0; back < CONTEXT && end > 0 && WORD.test(a[a.length - end] ?? ""); back++) end--;
  if (isLowSurrogate(a, start)) start--;
  if (isLowSurrogate(a, a.length - end)) end--;
  return { start, end };
}

/** Each of the two whole, cut where they begin and cease to differ. */
export function wholeParts(before: string, after: string): [Excerpt, Excerpt] {
  const { start, end } = shared(before, after);
  const parts = (text: string): Excerpt => ({
    lead: text.slice(0, start),
    differing: text.slice(start, text.length - end),
    tail: text.slice(text.length - end),
  });
  return [parts(before), parts(after)];
}

/** With at most about `context` characters on either side of the difference. */
export function trimContext({ lead, differing, tail }: Excerpt, context: number): Excerpt {
  return {
    lead: lead.length > context ? `…${cut(lead, lead.length - context, lead.length)}` : lead,
    differing,
    tail: tail.length > context ? `${cut(tail, 0, context)}…` : tail,
  };
}

export function differingPart(before: string, after: string): [Excerpt, Excerpt] {
  const [was, now] = wholeParts(before, after);
  const excerpt = (parts: Excerpt): Excerpt => ({
    ...trimContext(parts, CONTEXT),
    differing: shortened(parts.differing),
  });
  return [excerpt(was), excerpt(now)];
}
