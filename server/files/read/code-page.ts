import type { Encoding } from "../../plan/import-options";
import { type Alphabet, CODE_PAGES, SCRIPTS } from "./alphabets";
import { decode } from "./decode";
import { alphabetScore, scriptScore } from "./word-odds";

// Detectors that count n-grams need paragraphs, and a correction may hold a single accented name. This weighs how
// likely each word is in each code page, so that it also knows when it cannot tell.

const WESTERN = "windows-1252";
/** How far ahead a code page must be to be taken unasked. */
const DECISIVE = Math.log(15);
/** How far behind one may be and still be named. */
const RIVAL = Math.log(2000);
/** For the one that a web page or XML names. Programs often name one and write another. */
const DECLARED = Math.log(1e6);

const isRare = (encoding: Encoding): boolean => CODE_PAGES.some(([each, weight]) => each === encoding && weight < 1);
const sum = (numbers: number[]): number => numbers.reduce((a, b) => a + b, 0);

function textScore(words: string[], alphabets: Alphabet[]): number {
  const languages = alphabets.map((alphabet) => ({
    scores: words.map((word) => alphabetScore(word, alphabet)),
    rarity: alphabet.rare ? Math.log(4) : 0,
  }));
  // A list of names mixes languages, so each word may also be of its own, at a price.
  const alone = words.map(
    (_, at) => Math.max(...languages.map(({ scores, rarity }) => (scores[at] ?? 0) - rarity)) - 2.5,
  );
  const total = (scores: number[]): number => sum(scores.map((score, at) => Math.max(score, alone[at] ?? 0)));
  return Math.max(...languages.map(({ scores, rarity }) => total(scores) - rarity));
}

function scoreIn(encoding: Encoding, words: string[]): number {
  const script = SCRIPTS.find(([each]) => each === encoding);
  if (script) return sum(words.map((word) => scriptScore(word, script))) - (encoding === "euc-jp" ? 3 : 0);
  const page = CODE_PAGES.find(([each]) => each === encoding);
  if (page) return textScore(words, page[2]) + Math.log(page[1]);
  return textScore(words, [...new Set(CODE_PAGES.flatMap(([, , alphabets]) => alphabets))]);
}

/**
 * The code pages in which these words, each with a byte beyond ASCII, may be meant, the likeliest first. More than one
 * is `likely` where the words do not settle it. No two of them read the words alike.
 */
export function judgeCodePage(sample: Buffer[], declared?: Encoding): { likely: Encoding[]; rivals: Encoding[] } {
  const encodings = new Set([...(declared ? [declared] : []), ...[...CODE_PAGES, ...SCRIPTS].map(([each]) => each)]);
  const ranked = [...encodings]
    .map((encoding) => {
      const words = sample.map((word) => decode(word, encoding));
      return { encoding, text: words.join(), score: scoreIn(encoding, words) + (encoding === declared ? DECLARED : 0) };
    })
    .sort((a, b) => b.score - a.score)
    .filter(({ text }, at, all) => all.findIndex((other) => other.text === text) === at)
    .slice(0, 5);
  const within = (margin: number): Encoding[] =>
    ranked.filter(({ score }) => (ranked[0]?.score ?? 0) - score < margin).map(({ encoding }) => encoding);
  const close = within(DECISIVE);
  // Most files that are not Unicode are Western, so a rare code page that fits about as well is no cause to ask.
  const western =
    within(Math.log(4)).includes(WESTERN) &&
    within(close[0] === WESTERN ? Math.log(2) : DECISIVE).every((each) => each === WESTERN || isRare(each));
  const likely: Encoding[] = western ? [WESTERN] : close;
  return { likely, rivals: within(RIVAL).filter((each) => !likely.includes(each)) };
}

/** Whether words that are valid UTF-8 are so only by chance, as `SPÓŁKA` is in Windows-1250. */
export function readsBetterIn(encoding: Encoding, sample: Buffer[]): boolean {
  const score = (each: Encoding): number =>
    scoreIn(
      each,
      sample.map((word) => decode(word, each)),
    );
  return score(encoding) > score("utf-8") + sample.length * DECISIVE;
}
