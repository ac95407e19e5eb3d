import type { ColumnType } from "../../catalog/types";
import { type Amount, currencyCode, mayBeIn, undress } from "./amount";
import { decimalsOf, fitter, holdsNonFinite } from "./number-type";
import {
  ask,
  type CellContext,
  type CellReader,
  countLongId,
  doubt,
  type Fault,
  isRounded,
  ROUNDED_BY_EXCEL,
  remark,
  vote,
} from "./reader";

const NOT_A_NUMBER: Fault = { fault: "is not a number" };
const UNSAID_PERCENT: Fault = { fault: "is a percentage, and the step does not say whether 5% is 0.05 or 5" };

/** In threes, or in India's twos and a last three. */
const shape = (group: string, mark: string): RegExp =>
  new RegExp(
    `^(\\d*|[1-9]\\d{0,2}(?:${group}\\d{3})+|[1-9]\\d?(?:${group}\\d\\d)+${group}\\d{3}|\\d{1,3}(?:[ '’]\\d{3})+)(?:${mark}(\\d*))?(e[+-]?\\d{1,4})?$`,
    "i",
  );
const SHAPES = { point: shape(",", "\\."), comma: shape("\\.", ",") };

function inStyle(digits: string, style: keyof typeof SHAPES): string | null {
  const [, whole = "", fraction = "", exponent = ""] = SHAPES[style].exec(digits) ?? [];
  if (!whole && !fraction) return null;
  return `${whole.replace(/\D/g, "") || "0"}${fraction && `.${fraction}`}${exponent}`;
}

function byStyle(
  { sign, digits, noCents }: Amount,
  cell: string,
  context: CellContext,
  whole: boolean,
): string | Fault {
  if (noCents) {
    // What stands before the dash is whole, so any mark in it is between thousands.
    const units = [inStyle(digits, "point"), inStyle(digits, "comma")].find((each) => each && /^\d+$/.test(each));
    if (noCents === "," && !digits.includes(",")) vote(context, "comma");
    return units ? sign + units : NOT_A_NUMBER;
  }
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

const PLAIN = /^-?\d+(?:\.\d+)?$/;
const EXPONENT = /^-?\d+\.?\d*e[+-]?\d{1,4}$/i;

/** Moves the decimal point, digit for digit. */
function shifted(number: string, places: number): string {
  const [digits, exponent = "0"] = number.split(/e/i);
  return expand(`${digits}e${Number(exponent) + places}`).plain.replace(/^(-?)0+(?=\d)/, "$1");
}

/** A workbook's fraction, as a percentage format shows it. */
export function percentText(stored: string): string {
  return `${shifted(String(Number(Number(stored).toPrecision(15))), 2)}%`;
}

/** Whether a cell that is written with an exponent was a longer number before a spreadsheet showed it so. */
function lostDigits(text: string, exact: boolean, identifies: boolean): boolean {
  const { plain, padded } = expand(text);
  const length = plain.replace(/^-|\..*/g, "").length;
  // Excel turns to exponents at twelve digits, or sooner in a narrow column. No float holds an id of sixteen for sure.
  if (padded > 0 && length >= 12) return exact || /\.\d+E\+\d+$/.test(text);
  return identifies && (length >= 16 || (padded > 0 && /\.\d\d+E\+/.test(text)));
}

/** A cell that is more than plain digits, as plain digits. */
function readAmount(cell: string, context: CellContext, whole: boolean): string | Fault {
  if (cell.length > 1000) return NOT_A_NUMBER;
  const amount = undress(cell);
  const text = byStyle(amount, cell, context, whole);
  if (typeof text !== "string") return text;
  // Price lists write `-,50` for fifty cents, and some programs for minus a half.
  if (amount.sign && /^,\d\d$/.test(amount.digits)) remark(context, "bare-cents");
  if (amount.footnote && !ask(context, "footnote")) return { fault: "is not a number: it has a mark after it" };
  const foreign = amount.currency && inCurrency(amount.currency, context);
  if (foreign) return foreign;
  if (!amount.percent) return text;
  const meant = ask(context, "percentText");
  if (!meant) return UNSAID_PERCENT;
  return meant === "fraction" ? shifted(text, -2) : text;
}

function inCurrency(code: string, context: CellContext): Fault | null {
  context.signs.push(`currency ${code}`);
  const { currency = "any" } = context.answers;
  return currency === "any" || mayBeIn(code, currencyCode(currency))
    ? null
    : { fault: `is not an amount in ${currency}` };
}

/** A workbook's number, with what its format says of it. */
function readStored(cell: string, context: CellContext, float: boolean, whole: boolean): string | Fault {
  // What a formula leaves beyond Excel's 15 digits, as in 0.30000000000000004, is noise that it never showed.
  const noisy = !float && cell.length > 16 && /^-?\d*\.\d+$/.test(cell) && String(Number(cell)) === cell;
  const text = noisy ? String(Number(Number(cell).toPrecision(15))) : cell;
  const { currency, percent } = context.note ?? {};
  if (currency) return inCurrency(currencyCode(currency), context) ?? text;
  if (!percent || !(PLAIN.test(text) || EXPONENT.test(text))) return text;
  const meant = ask(context, whole ? "percentText" : "percentCell");
  if (!meant) return UNSAID_PERCENT;
  return meant === "number" ? shifted(text, 2) : text;
}

export function numberReader(type: ColumnType, identifies: boolean): CellReader {
  const float = type.name.startsWith("float");
  const whole = decimalsOf(type) === 0;
  const exact = whole || (identifies && !float);
  const fit = fitter(type);
  return (cell, kind, context) => {
    if (kind === "date") return { fault: "is a date in the workbook, not a number" };
    if (exact && isRounded(cell, kind)) return ROUNDED_BY_EXCEL;
    let text: string | Fault = cell;
    if (kind === "number") text = readStored(cell, context, float, whole);
    else if (kind !== "exact") {
      const point = PLAIN.test(cell) ? cell.indexOf(".") : 0;
      if (point < 0) {
        if (identifies) countLongId(context, cell);
        return fit(cell);
      }
      if (point > 0 && cell.length - point !== 4 && context.style !== "comma") {
        vote(context, "point");
        return float ? cell : fit(cell);
      }
      if (holdsNonFinite(type, cell)) return cell;
      text = readAmount(cell, context, whole);
    }

    if (typeof text !== "string" || float) return text;
    if (PLAIN.test(text)) return fit(text);
    if (!EXPONENT.test(text)) return NOT_A_NUMBER;
    return !kind && lostDigits(text, exact, identifies) ? ROUNDED_BY_EXCEL : fit(expand(text).plain);
  };
}
