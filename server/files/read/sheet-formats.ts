import type { CellNote } from "./source";

/** What a cell's number format says that its number is, or else what it adds to the number. */
export type CellFormat = "number" | "date" | "time" | "duration" | ((number: string) => CellNote | undefined);

/** One of the parts of a format between its semicolons. */
interface Section {
  applies?: (value: number) => boolean;
  /** Its places for digits: `0`, `#` or `?`. */
  places: string[];
  /** What stands before each place, and after the last. */
  texts: string[];
  /** It has a decimal point, a thousands separator, a fraction or an exponent, or is General. */
  amount?: boolean;
  note?: CellNote;
}

/** Excel's own limit is 255. */
const LONGEST_CODE = 1000;
const TOKEN = /"[^"]*"|\[[^\]]*\]|[\\_*].|General|E[+-](?=[0#])|./gisu;
const CURRENCY_SIGN =
  /^(?:[A-Z]{0,3}\p{Sc}[A-Z]{0,3}|(?:[DNS]?kr|S?Fr|Rs|Rp|zł|Kč|Ft|lei|kn|лв|руб|р|грн|RM|RMB|TL)\.?|[円元원])$/u;
const CURRENCY_CODES = new Set(Intl.supportedValuesOf("currency"));
/** Thousands that are set apart by hand, as in `#\ ##0`. */
const GROUPED = /^#+(?:[\s.,'’]#{2,3})*[\s.,'’]##0$/;

function condition(token: string): Section["applies"] {
  const [, signs = "", bound] = /^\[([<>=]{1,2})\s*(-?[\d.]+)\]$/.exec(token) ?? [];
  if (!bound) return undefined;
  return (value) => signs.includes(value < Number(bound) ? "<" : value > Number(bound) ? ">" : "=");
}

/** A slash after zeros alone, as in Brazil's `00\.000\.000/0000\-00`, makes no fraction. */
function isAmountSign(sign: string, { places }: Section): boolean {
  return places.length > 0 && (sign === "," || places.length < 3 || places.some((place) => place !== "0"));
}

function sectionsOf(tokens: string[]): Section[] {
  let section: Section = { places: [], texts: [""] };
  const sections = [section];
  for (const token of tokens) {
    if (token === ";") {
      section = { places: [], texts: [""] };
      sections.push(section);
    } else if (/^([0#?]|General)$/i.test(token)) {
      section.places.push(token);
      section.texts.push("");
      section.amount ||= token.length > 1;
    } else if (token === "%") section.note = { percent: true };
    else if (token.startsWith("[")) {
      const currency = /^\[\$([^\]-]+)/.exec(token)?.[1]?.trim();
      if (currency) section.note = { currency };
      section.applies ??= condition(token);
    } else if (!/^[_*]./su.test(token)) {
      section.amount ||= /^(E[+-]|\.)$/i.test(token) || (/^[,/]$/.test(token) && isAmountSign(token, section));
      section.texts[section.places.length] += token.replace(/^\\|^"|(?<!^\\)"$/g, "");
    }
  }
  for (const each of sections) {
    const words = each.texts.flatMap((text) => text.split(/[\s()/+-]+/));
    const signs = words.map((word) => word.replace(/^[.,]+/, ""));
    const currency = signs.find((sign) => CURRENCY_SIGN.test(sign) || CURRENCY_CODES.has(sign));
    // "ALL-0001" is a code, though ALL is also the Albanian lek.
    if (currency && !(/^\w+-$/.test(each.texts[0] ?? "") && each.places[1] === "0")) each.note ??= { currency };
  }
  return sections;
}

/** A code has leading zeros, a prefix, or signs between its digits. A unit after the number makes none. */
function makesCode({ places, texts, amount, note }: Section): boolean {
  if (amount || note || places.length === 0) return false;
  const inner = places.map((place, at) => (at > 0 ? texts[at] : "") + place).join("");
  if (GROUPED.test(inner)) return false;
  if (inner.length > places.length) return true;
  if (/^\s+\S/.test(texts.at(-1) ?? "")) return false;
  return /0./.test(inner) || /[\p{L}\d#]/u.test(texts[0] ?? "");
}

/** The digits fill the places from the right, and the first place takes all that are left. */
function codeOf({ places, texts }: Section, digits: string): string {
  const filled = places.map((place, at) => {
    const end = Math.max(0, digits.length - (places.length - 1 - at));
    return texts[at] + (digits.slice(at === 0 ? 0 : Math.max(0, end - 1), end) || (place === "0" ? "0" : ""));
  });
  return (filled.join("") + texts.at(-1)).trim();
}

function numberFormat(tokens: string[]): CellFormat {
  const sections = sectionsOf(tokens).slice(0, 3);
  const codes = new Set(sections.filter(makesCode));
  const usual = sections.find(({ note }) => note)?.note;
  if (codes.size === 0 && !usual) return "number";
  const conditional = sections.some(({ applies }) => applies);
  return (number) => {
    const value = Number(number);
    const section = conditional
      ? sections.find(({ applies }) => applies?.(value) ?? true)
      : (sections[value < 0 ? 1 : value === 0 ? 2 : 0] ?? sections[0]);
    if (!section?.places.length) return usual;
    if (!codes.has(section) || !/^\d+$/.test(number)) return section.note;
    const shown = codeOf(section, number);
    return shown === number ? undefined : { shown };
  };
}

const within = (id: number, from: number, to: number): boolean => id >= from && id <= to;

export function cellFormat(id: number, code: string | undefined): CellFormat {
  const decimals = /^0\.(0+)$/.exec(code ?? (id === 2 ? "0.00" : ""))?.[1]?.length;
  if (decimals) {
    return (number) => {
      const [whole, fraction = ""] = number.split(".");
      return fraction.length < decimals && !/e/i.test(number)
        ? { padded: `${whole}.${fraction.padEnd(decimals, "0")}` }
        : undefined;
    };
  }
  if (code === undefined) {
    if (id === 9 || id === 10) return cellFormat(id, "0%");
    if (id === 46) return "duration";
    if (within(id, 18, 21) || within(id, 32, 33) || id === 45 || id === 47) return "time";
    return within(id, 14, 22) || within(id, 27, 36) || within(id, 50, 58) ? "date" : "number";
  }
  const tokens = code.slice(0, LONGEST_CODE).match(TOKEN) ?? [];
  if (tokens.some((token) => /^\[(h+|m+|s+)\]$/i.test(token))) return "duration";
  const letters = tokens
    .map((token) => (/^General$/i.test(token) ? "0" : token.length > 1 ? " " : token))
    .join("")
    .replace(/AM\/PM|(?<=s)[.,]0+/gi, "");
  // Beside places for digits, stray letters are a unit that a library did not quote: `0.00 CHF`.
  const dated = !/[0#?]/.test(letters) || /yy|d[ ./-]+m|m[ ./-]+d|h:m|m:s/i.test(letters);
  if (dated && /[dy]/i.test(letters)) return "date";
  if (dated && /[hs]/i.test(letters)) return "time";
  return dated && /m/i.test(letters) ? "date" : numberFormat(tokens);
}
