import iconv from "iconv-lite";
import type { Encoding } from "../../plan/import-options";
import { ALPHABETS, SCRIPTS } from "./alphabets";

// Detectors that count n-grams need paragraphs, and a correction may hold a single accented name. This weighs how
// likely each word is in each code page, so that it also knows when it cannot tell.

const SIGNS = "€£¥©®™§±×²³½ºª№";
const PUNCTUATION = "°µ·«»¿¡–—‘’“”„…•\u00a0";
const DECISIVE = Math.log(15);
/** Most files that are not Unicode are Western. */
const WESTERN = Math.log(40);

const isAsciiLetter = (character: string | undefined): boolean => /^[a-z]$/i.test(character ?? "");

function letterOdds(word: string, at: number, latin: boolean, alphabet: string): number {
  const [before = "", character = "", after] = [word[at - 1], word[at], word[at + 1]];
  const lower = character === "İ" ? character : character.toLowerCase();
  const rank = alphabet.indexOf(lower);
  const inWord = before > "\x7f" || (isAsciiLetter(after) && !PUNCTUATION.includes(character));
  if (rank < 0 && (SIGNS + PUNCTUATION).includes(character)) return inWord ? 0.0002 : 0.02;
  if (rank < 0) return /\p{L}/u.test(character) ? 0.0001 : 0.00002;
  let odds = latin ? 0.6 / (rank + 2) : 0.1 * Math.exp(-rank / 10);
  if (character !== character.toLowerCase()) odds *= /\p{Ll}/u.test(before) ? 0.001 : 0.4;
  else if (/^\p{Lu}{2}$/u.test(word.slice(Math.max(0, at - 2), at))) odds *= 0.01;
  if (word.length === 1) odds *= 0.1;
  if (latin) return before > "\x7f" ? odds * 0.05 : odds;
  return isAsciiLetter(before) || isAsciiLetter(after) ? odds * 0.001 : odds;
}

function characterOdds(word: string, at: number, [encoding, commonest, [from, to]]: (typeof SCRIPTS)[number]): number {
  const character = word[at] ?? "";
  const beside = isAsciiLetter(word[at - 1]) || isAsciiLetter(word[at + 1]) ? 0.01 : 1;
  if (commonest.includes(character) || /[、。，（）・\u3000]/.test(character)) return 0.004 * beside;
  if (commonest.includes("円") && /[ぁ-んァ-ヶー]/.test(character)) return 0.004 * beside;
  const bytes = iconv.encode(character, encoding);
  if (bytes.length === 1) return (word.length > 2 ? 0.008 : 0.001) * beside;
  const code = bytes.readUInt16BE(0);
  const inGrid = encoding === "shift_jis" || encoding === "big5" || (code & 0xff) > 0xa0;
  return (code >= from && code <= to && inGrid ? 0.00015 : 0.000001) * beside;
}

function weigh(words: string[], odds: (word: string, at: number) => number): number {
  let sum = 0;
  for (const word of words) {
    for (let at = 0; at < word.length; at++) {
      // One impossible byte in a long file should be reported as that, not change the verdict.
      if (word[at] === "\ufffd") sum -= 30;
      else if (word.charCodeAt(at) > 0x7f) sum += Math.log(odds(word, at));
      // These count too, since a code page of two bytes may take one for half of a character.
      else sum += Math.log(isAsciiLetter(word[at]) ? 0.05 : 0.002);
    }
  }
  return sum;
}

/** The code pages in which these words, each with a byte beyond ASCII, are likely enough to be meant. */
export function likelyCodePages(sample: Buffer[]): { encoding: Encoding; example: string }[] {
  const distinct = [...new Map(sample.map((word) => [word.toString("latin1"), word])).values()].slice(0, 300);
  const read = (encoding: Encoding): string[] => distinct.map((word) => iconv.decode(word, encoding));
  const candidates = [
    ...ALPHABETS.map(([encoding, latin, languages]) => {
      const words = read(encoding);
      // A list of names mixes languages, so each word may also be of its own, at a price.
      const scores = languages.map((letters) =>
        words.map((word) => weigh([word], (text, at) => letterOdds(text, at, latin, letters))),
      );
      const best = words.map((_, index) => Math.max(...scores.map((each) => each[index] ?? 0)) - 4);
      const totals = scores.map((each) =>
        each.reduce((sum, score, index) => sum + Math.max(score, best[index] ?? 0), 0),
      );
      return { encoding, words, score: Math.max(...totals) + (encoding === "windows-1252" ? WESTERN : 0) };
    }),
    ...SCRIPTS.map((script) => {
      const words = read(script[0]);
      const rarity = script[0] === "euc-jp" ? 3 : 0;
      return {
        encoding: script[0],
        words,
        score: weigh(words, (word, at) => characterOdds(word, at, script)) - rarity,
      };
    }),
  ].sort((a, b) => b.score - a.score);

  const top = candidates[0]?.score ?? 0;
  const close = candidates
    .filter(({ score }) => top - score < DECISIVE)
    .filter(({ words }, index, all) => all.findIndex((other) => other.words.join() === words.join()) === index);
  const telling = Math.max(0, close[0]?.words.findIndex((word, index) => word !== close[1]?.words[index]) ?? 0);
  return close.slice(0, 4).map(({ encoding, words }) => ({ encoding, example: words[telling]?.slice(0, 30) ?? "" }));
}
