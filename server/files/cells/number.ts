import { fitsBits, integerBits } from "../../catalog/integers";
import type { ColumnType } from "../../catalog/types";
import { type CellContext, type CellReader, doubt, type Fault, isRounded, ROUNDED_BY_EXCEL, vote } from "./reader";

const NOT_A_NUMBER: Fault = { fault: "is not a number" };

const CURRENCY =
  /^(?:[A-Z]{0,3}\p{Sc}|USD|EUR|GBP|CHF|JPY|CNY|RMB|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|INR|BRL|MXN|KRW|RUB|TRY|ZAR|kr\.?|zł|Kč|Ft|Fr\.|円|元|원)/u;
const CURRENCY_AFTER = new RegExp(`${CURRENCY.source.slice(1)}$`, "u");

/** In threes, or in India's twos and a last three. */
const shape = (group: string, mark: string): RegExp =>
  new RegExp(
    `^(\\d*|[1-9]\\d{0,2}(?:${group}\\d{3})+|[1-9]\\d?(?:${group}\\d\\d)+${group}\\d{3}|\\d{1,3}(?:[ '’]\\d{3})+)(?:${mark}(\\d*))?(e[+-]?\\d{1,4})?$`,
    "i",
  );
const SHAPES = { point: shape(",", "\\."), comma: shape("\\.", ",") };

/** Takes off the currency, and finds the sign wherever accountants put it. */
function undress(cell: string): { sign: string; digits: string } {
  const bare = (text: string): string => text.trim().replace(CURRENCY, "").replace(CURRENCY_AFTER, "").trim();
  const text = bare(cell.normalize("NFKC").replace(/[−–]/g, "-"));
  const negative = /^\((.*)\)$|^-(.*)$|^(.*)-$/.exec(text);
  if (!negative) return { sign: "", digits: bare(text.replace(/^\+/, "")) };
  return { sign: "-", digits: bare(negative[1] ?? negative[2] ?? negative[3] ?? "") };
}

function inStyle(digits: string, style: keyof typeof SHAPES): string | null {
  const [, whole = "", fraction = "", exponent = ""] = SHAPES[style].exec(digits) ?? [];
  if (!whole && !fraction) return null;
  return `${whole.replace(/\D/g, "") || "0"}${fraction && `.${fraction}`}${exponent}`;
}

function byStyle(cell: string, context: CellContext, whole: boolean): string | Fault {
  const { sign, digits } = undress(cell);
  const [point, comma] = [inStyle(digits, "point"), inStyle(digits, "comma")];
  if (point === comma) return point === null ? NOT_A_NUMBER : sign + point;
  if (point !== null && comma !== null) {
    doubt(context, cell);
    // Where only whole numbers fit, 1,234 is no fraction. That is too weak a sign to judge other columns by.
    if (whole && /[.,]\d*[1-9]/.test(digits)) vote(context, digits.includes(",") ? "whole-point" : "whole-comma");
    return sign + (context.style === "comma" ? comma : point);
  }
  const own = point === null ? "comma" : "point";
  vote(context, own);
  if (!context.style || context.style === own) return sign + (point ?? comma);
  return { fault: `is not a number with a decimal ${context.style}, as the column is read` };
}

/** Without its exponent. `padded` counts the zeros that stand for digits which were never written. */
function expand(text: string): { plain: string; padded: number } {
  const [, sign = "", whole = "", fraction = "", exponent = "0"] = /^(-?)(\d+)\.?(\d*)e(.+)$/i.exec(text) ?? [];
  const digits = whole + fraction;
  const point = whole.length + Number(exponent);
  if (point <= 0) return { plain: `${sign}0.${"0".repeat(-point)}${digits}`, padded: 0 };
  if (point >= digits.length) return { plain: sign + digits.padEnd(point, "0"), padded: point - digits.length };
  return { plain: `${sign}${digits.slice(0, point)}.${digits.slice(point)}`, padded: 0 };
}

/** `numeric(p,s)` packs both into its modifier; the scale may be negative. */
function numericSize(type: ColumnType): { precision: number; scale: number } | null {
  if (type.name !== "numeric" || type.modifier < 0) return null;
  return { precision: (type.modifier - 4) >> 16, scale: (((type.modifier - 4) & 0x7ff) ^ 1024) - 1024 };
}

function fitter(type: ColumnType): (plain: string) => string | Fault {
  const bits = integerBits(type);
  const tooLarge = { fault: `is out of range for ${type.sized}` };
  if (bits) {
    const safe = String(2n ** BigInt(bits - 1)).length - 1;
    return (plain) => {
      const whole = plain.includes(".") ? plain.replace(/\.0*$/, "") : plain;
      if (whole.includes(".")) return { fault: "is not a whole number" };
      return whole.length <= safe || fitsBits(bits, whole) ? whole : tooLarge;
    };
  }
  const size = numericSize(type);
  if (!size) return (plain) => plain;
  const room = size.precision - size.scale;
  return (plain) => {
    const point = plain.indexOf(".");
    if ((point < 0 ? plain.length : point) < room) return plain;
    const [whole = "", fraction = ""] = plain.replace("-", "").split(".");
    // In units of the first digit that is rounded away.
    const places = Math.max(0, size.scale + 1);
    const units =
      BigInt(whole + fraction.padEnd(places, "0").slice(0, places)) / 10n ** BigInt(places - size.scale - 1);
    return (units + 5n) / 10n < 10n ** BigInt(size.precision) ? plain : tooLarge;
  };
}

const PLAIN = /^-?\d+(?:\.\d+)?$/;

export function numberReader(type: ColumnType, identifies: boolean): CellReader {
  const float = type.name.startsWith("float");
  const whole = integerBits(type) !== undefined || numericSize(type)?.scale === 0;
  const exact = whole || (identifies && !float);
  const fit = fitter(type);
  return (cell, kind, context) => {
    if (kind === "date") return { fault: "is a date in the workbook, not a number" };
    if (exact && isRounded(cell, kind)) return ROUNDED_BY_EXCEL;
    let text: string | Fault = cell;
    if (kind === "number") {
      // What a formula leaves beyond Excel's 15 digits, as in 0.30000000000000004, is noise that it never showed.
      if (!float && /^-?\d*\.\d+$/.test(cell) && cell.length > 16 && String(Number(cell)) === cell) {
        text = String(Number(Number(cell).toPrecision(15)));
      }
    } else if (PLAIN.test(cell)) {
      const point = cell.indexOf(".");
      if (point < 0) return fit(cell);
      if (cell.length - point === 4 || context.style === "comma") text = byStyle(cell, context, whole);
      else vote(context, "point");
    } else if (/^(?:nan|[+-]?inf(?:inity)?)$/i.test(cell)) {
      const fits = float || (type.name === "numeric" && (/nan/i.test(cell) || type.modifier < 0));
      return fits ? cell : NOT_A_NUMBER;
    } else text = byStyle(cell, context, whole);

    if (typeof text !== "string" || float) return text;
    if (PLAIN.test(text)) return fit(text);
    if (!/^-?\d+\.?\d*e[+-]?\d{1,4}$/i.test(text)) return NOT_A_NUMBER;
    const { plain, padded } = expand(text);
    // Excel turns to exponents at twelve digits, and writes six of them.
    const rounded = padded > 0 && plain.replace("-", "").length >= 12 && (exact || /\.\d+E\+\d\d$/.test(text));
    return rounded && kind !== "number" ? ROUNDED_BY_EXCEL : fit(plain);
  };
}
