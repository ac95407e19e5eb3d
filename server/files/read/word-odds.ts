import iconv from "iconv-lite";
import type { Alphabet, SCRIPTS } from "./alphabets";

const SIGNS = "€£¥¢©®™§±×÷²³¹¼½¾ºª№°µ·«»¿¡–—‘’‚“”„…•´\u00a0";

/** Matches at a sign that stands where it usually does. Digits end a word, so `5€` and `20°C` start with theirs. */
const WELL_PLACED = new RegExp(
  [
    "^[€£¥¢©§±×÷°½¼¾ºª№–—•·«»\u00a0]+(?![\\p{L}])",
    "^[“‘„«¿¡](?=\\p{L}{2})|^°[CF]$|^µ[a-zA-Z]$|^©\\p{Lu}",
    "(?<=[\\p{L}]{2})[®™”»…’“]$|^[®™…]$|^”|(?<=[\\]}])”|(?<=^[a-z]?m)[²³]$|(?<=^[nN])[º°]$|(?<=^M)ª$|(?<=l)·l",
    "(?<=\\p{L})[’´](?:[stdm]|ll|re|ve)$|’n’|(?<=’n)’|(?<=^(?:[cdjlmnst]|qu|[dn]ell|all|sant))[’´][aeiouhà-ü]|(?<=^[A-Z]|^Qu)[’´]\\p{L}{2}",
    "(?<=^|\\p{L})\u00a0(?=$|\\p{Lu}|[€£«»]|[kcm]?[glm]$)|(?<=\u00a0)[€£«»]|(?<=\\p{L})[–—](?=\\p{Lu})",
  ].join("|"),
  "uy",
);

const isAsciiLetter = (character: string | undefined): boolean => /^[a-z]$/i.test(character ?? "");
const isUpper = (character = ""): boolean => character !== character.toLowerCase();
const isLower = (character = ""): boolean => character !== "ß" && character !== character.toUpperCase();

function matchesAt(pattern: RegExp, word: string, at: number): boolean {
  pattern.lastIndex = at;
  return pattern.test(word);
}

function signOdds(word: string, at: number): number {
  const sign = word[at] ?? "";
  if (!SIGNS.includes(sign)) return /\p{L}/u.test(sign) ? 0.0001 : 0.00001;
  if (matchesAt(WELL_PLACED, word, at)) return 0.05;
  return word.length === 1 || /[\u00a0–—’”´…®™]/.test(sign) ? 0.003 : 0.0001;
}

/** The logarithm of the odds of a word, given those of each of its characters beyond ASCII. */
function weigh(word: string, odds: (at: number) => number): number {
  let sum = 0;
  for (let at = 0; at < word.length; at++) {
    // One impossible byte in a long file should be reported as that, not change the verdict.
    if (word[at] === "\ufffd") sum -= 30;
    else if (word.charCodeAt(at) > 0x7f) sum += Math.log(odds(at));
    // These count too, since a code page of two bytes may take one for half of a character.
    else sum += Math.log(isAsciiLetter(word[at]) ? 0.05 : 0.002);
  }
  return sum;
}

/** How likely a word is in a language with an alphabet, as a logarithm. */
export function alphabetScore(word: string, { letters, latin, misplaced, foreign }: Alphabet): number {
  const lower = word.replace(/[^İ]+/g, (part) => part.toLowerCase());
  let spelling = foreign?.test(lower) ? 0.05 : 1;
  return weigh(word, (at) => {
    const rank = letters.indexOf(lower[at] ?? "");
    if (rank < 0) return signOdds(word, at);
    const [before, character, after] = [word[at - 1], word[at], word[at + 1]];
    let odds = (latin ? 0.6 / (rank + 2) : 0.1 * Math.exp(-rank / 10)) * spelling;
    spelling = 1;
    if (matchesAt(misplaced, lower, at)) odds *= 0.003;
    if (isUpper(character)) odds *= isLower(before) ? 0.001 : isUpper(before) ? (isLower(after) ? 0.003 : 0.8) : 0.4;
    else if (isLower(character) && isUpper(after)) odds *= 0.01;
    else if (isLower(character) && isUpper(before) && isUpper(word[at - 2])) odds *= 0.01;
    if (word.length === 1) odds *= 0.1;
    if (!latin) return isAsciiLetter(before) || isAsciiLetter(after) ? odds * 0.001 : odds;
    // Accented letters come in twos at times, but a word of nothing else is in another script.
    if (!letters.includes(lower[at - 1] ?? "-")) return odds;
    return odds * (/[a-z]/.test(lower) ? 0.3 : 0.03);
  });
}

/** The same in an East Asian script. */
export function scriptScore(word: string, [encoding, commonest, [from, to]]: (typeof SCRIPTS)[number]): number {
  return weigh(word, (at) => {
    const character = word[at] ?? "";
    const beside = isAsciiLetter(word[at - 1]) || isAsciiLetter(word[at + 1]) ? 0.01 : 1;
    if (commonest.includes(character) || /[、。，（）・\u3000]/.test(character)) return 0.004 * beside;
    if (commonest.includes("円") && /[ぁ-んァ-ヶー]/.test(character)) return 0.004 * beside;
    const bytes = iconv.encode(character, encoding);
    if (bytes.length === 1) return (word.length > 2 ? 0.008 : 0.001) * beside * beside;
    const code = bytes.readUInt16BE(0);
    const inGrid = encoding === "shift_jis" || encoding === "big5" || (code & 0xff) > 0xa0;
    return (code >= from && code <= to && inGrid ? 0.00015 : 0.000001) * beside;
  });
}
