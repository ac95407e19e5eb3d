/** Each sign or word, and the code that it most often stands for. */
const CODES = new Map(
  Object.entries({
    USD: "$ US$",
    EUR: "€",
    GBP: "£",
    JPY: "円 JP¥",
    CNY: "元 RMB CN¥",
    CAD: "C$ CA$",
    AUD: "A$ AU$",
    NZD: "NZ$",
    BRL: "R$",
    MXN: "MX$",
    CHF: "Fr.",
    PLN: "zł",
    CZK: "Kč",
    HUF: "Ft",
    INR: "₹",
    KRW: "₩ 원",
    RUB: "₽",
    TRY: "₺",
    kr: "kr.",
  }).flatMap(([code, signs]) => signs.split(" ").map((sign): [string, string] => [sign, code])),
);

export function currencyCode(sign: string): string {
  return CODES.get(sign) ?? sign;
}

const SHARED_SIGNS: Record<string, string[]> = { kr: ["SEK", "NOK", "DKK", "ISK"], "¥": ["JPY", "CNY"] };

/** Whether an amount with this code or sign may be one in `currency`. */
export function mayBeIn(code: string, currency: string): boolean {
  return code === currency || (Object.hasOwn(SHARED_SIGNS, code) && !!SHARED_SIGNS[code]?.includes(currency));
}

/** A cent's sign makes the number a hundred times smaller, and is not among these. */
const CURRENCY =
  /[A-Z]{0,3}(?!¢)\p{Sc}|USD|EUR|GBP|CHF|JPY|CNY|RMB|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|INR|BRL|MXN|KRW|RUB|TRY|ZAR|kr\.?|zł|Kč|Ft|Fr\.|円|元|원/u
    .source;
const UNIT = new RegExp(`^(?:${CURRENCY}|%)|(?:${CURRENCY}|%)$`, "gu");
const FOOTNOTE = /(?<=.)(?:[⁽]?[⁰¹²³⁴-⁹ᵃ-ᵛ①-⑳]{1,3}[⁾)]?|[*†‡§]{1,3}|\[\w{1,2}\]|(?<=\d ?)\((?:\d\d?|[a-z])\))$/u;

/** A number's cell, taken apart. */
export interface Amount {
  sign: "" | "-";
  digits: string;
  currency?: string;
  percent: boolean;
  footnote: boolean;
  /** The decimal mark before a dash that stands for "and no cents", as in `1.299,-` or Swedish `1 299:-`. */
  noCents?: string;
}

/** Folds wide digits and odd spaces, but not `¹` or `①`, which would pass for digits. */
function folded(cell: string): string {
  return cell
    .replace(/[\uff01-\uff5e\uffe0-\uffe6\p{Zs}\u{1d7ce}-\u{1d7ff}﹩﹣﹢]/gu, (character) =>
      character.normalize("NFKC"),
    )
    .replace(/[−–—‒‐‑]/g, "-")
    .replace(/[\u200b-\u200f\u202a-\u202e\u2060\ufeff]/g, "");
}

/** Takes off what stands around the digits, and finds the sign wherever accountants put it. */
export function undress(cell: string): Amount {
  const amount: Amount = { sign: "", digits: "", percent: false, footnote: false };
  const unmarked = (text: string): string =>
    text.trim().replace(FOOTNOTE, () => {
      amount.footnote = true;
      return "";
    });
  const bare = (text: string): string =>
    unmarked(
      unmarked(text)
        .trim()
        .replace(UNIT, (unit) => {
          if (unit === "%") amount.percent = true;
          // In `$5 CAD` the code says more than the sign.
          else if (!amount.currency || /^[A-Z]{3}$/.test(unit)) amount.currency = currencyCode(unit);
          return "";
        }),
    ).trim();
  const whole = (text: string): string =>
    text.replace(/(?<=\d)([.,:]) ?(?:--?|=)$/, (_, mark: string) => {
      amount.noCents = mark;
      return "";
    });

  const text = whole(bare(folded(cell)));
  // The Accounting format shows a zero as a dash beside its currency.
  if (amount.currency && /^--?$/.test(text)) return { ...amount, digits: "0" };
  const negative = /^\((.*)\)$|^-(.*)$|^(.*)-$/.exec(text);
  const digits = whole(bare(negative ? (negative[1] ?? negative[2] ?? negative[3] ?? "") : text.replace(/^\+/, "")));
  return { ...amount, sign: negative ? "-" : "", digits };
}
