import { fitsBits, integerBits } from "../../catalog/integers";
import type { ColumnType } from "../../catalog/types";
import type { Fault } from "./reader";

/** `numeric(p,s)` packs both into its modifier; the scale may be negative. */
function numericSize(type: ColumnType): { precision: number; scale: number } | null {
  if (type.name !== "numeric" || type.modifier < 0) return null;
  return { precision: (type.modifier - 4) >> 16, scale: (((type.modifier - 4) & 0x7ff) ^ 1024) - 1024 };
}

/** Takes a number in plain digits, and refuses one that the type cannot hold. */
export function fitter(type: ColumnType): (plain: string) => string | Fault {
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

/** How many decimals a column keeps. */
export function decimalsOf(type: ColumnType): number {
  if (integerBits(type)) return 0;
  return type.name === "money" ? 2 : (numericSize(type)?.scale ?? Number.POSITIVE_INFINITY);
}

/** Whether the cell is NaN or an infinity, and the column can hold that. */
export function holdsNonFinite(type: ColumnType, cell: string): boolean {
  if (!/^(?:nan|[+-]?inf(?:inity)?)$/i.test(cell)) return false;
  return type.name.startsWith("float") || (type.name === "numeric" && (/nan/i.test(cell) || type.modifier < 0));
}
