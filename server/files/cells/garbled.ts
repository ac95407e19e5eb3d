import { isUtf8 } from "node:buffer";
import iconv from "iconv-lite";

/** The code pages as which programs mistake UTF-8: those of Excel on Windows and on a Mac, and of a console. */
const MISTAKEN_AS = [
  "windows-1252",
  "latin1",
  "windows-1250",
  "windows-1251",
  "macintosh",
  "cp437",
  "cp850",
  "cp866",
  "windows-1253",
];

/** What people write: accented Latin letters, signs and emoji, or at least two letters of another script. */
const PLAUSIBLE =
  /^[\u00a0-\u017f\u01a0\u01a1\u01af\u01b0\u0218-\u021b\u0259\u1ea0-\u1ef9\u2000-\u27ff\ufeff\ufffd\p{Extended_Pictographic}]+$|[\p{L}\p{M}]{2}/u;

/** Words in capitals that are valid UTF-8 by chance: Slovak `PÄŤ`, or `«IRÃ»` with its closing quote. */
const BY_CHANCE = /^(?:[^ÃÂ√]\p{Lu}.?|.[”’“»…–—\u00a0]\P{L}?|[^ÃÂ][™®©]\P{L}?)$/u;

interface Page {
  runs: RegExp;
  bytes: Map<string, number>;
}

function pageOf(encoding: string): Page {
  const characters = Array.from({ length: 128 }, (_, at) => {
    const character = iconv.decode(Buffer.of(128 + at), encoding);
    // Windows passes on a byte that the code page lacks.
    return character === "\ufffd" ? String.fromCharCode(128 + at) : character;
  });
  const among = (from: number, to: number): string => `[${characters.slice(from - 128, to - 127).join("")}]`;
  const tail = among(0x80, 0xbf);
  const one = `${among(0xc2, 0xdf)}${tail}|${among(0xe0, 0xef)}${tail}{2}|${among(0xf0, 0xf4)}${tail}{3}`;
  return {
    runs: new RegExp(`(?:${one}){1,200}`, "g"),
    bytes: new Map(characters.map((character, at) => [character, 128 + at])),
  };
}

let pages: { each: Page[]; any: RegExp } | undefined;

function mendedOnce(text: string, { runs, bytes }: Page, western: boolean): string {
  // Cyrillic capitals often pair up into valid UTF-8, but never all of a text's.
  if (!western && /\P{ASCII}/u.test(text.replace(runs, ""))) return text;
  let certain = false;
  const whole = text.replace(runs, (run, at: number) => {
    const original = Buffer.from([...run].map((character) => bytes.get(character) ?? 0));
    if (!isUtf8(original)) return run;
    const letters = original.toString();
    const around = text.slice(Math.max(0, at - 1), at + run.length + 1);
    const inCapitals =
      run.length === 2 && BY_CHANCE.test(text.slice(at, at + 3)) && at > 0 && /^\p{Lu}\P{Ll}+$/u.test(around);
    // Russian `Её` and `томсон` are valid UTF-8 too. But an accent belongs among Latin letters, and garbling makes no word.
    const astray = !western && ((run.length === 2 && !/[a-z\d]/i.test(around)) || /^\p{L}\p{Ll}{2,}$/u.test(run));
    const plausible = PLAUSIBLE.test(letters);
    certain ||= plausible && !inCapitals && !astray;
    return inCapitals && (!plausible || /[™®©]/.test(run)) ? run : letters;
  });
  return certain ? whole : text;
}

/** The text as it was before its UTF-8 was read as a code page and saved again, be that once or several times. */
export function mended(written: string): string {
  // The second half of `à` is a no-break space, which programs turn into an ordinary one.
  const text = written.includes("Ã ") ? written.replace(/(?<=\p{Ll})Ã |(?<=^| )Ã (?= )/gu, "à") : written;
  if (!pages) {
    const each = MISTAKEN_AS.map(pageOf);
    pages = { each, any: new RegExp(each.map(({ runs }) => runs.source).join("|")) };
  }
  if (!pages.any.test(text)) return text;
  const [best = text] = pages.each
    .map((page, at) => mendedOnce(text, page, at < 2))
    .sort((a, b) => a.length - b.length);
  return best === text ? text : mended(best);
}
