import type { ColumnType } from "./types";

const BITS = new Map(Object.entries({ int2: 16, int4: 32, int8: 64 }));

/** The width of an integer type; undefined for any other type. */
export function integerBits(type: ColumnType): number | undefined {
  return BITS.get(type.name);
}

/** Whether a whole number, given as its digits, lies in the range of an integer that wide. */
export function fitsBits(bits: number, whole: string): boolean {
  const value = BigInt(whole);
  return BigInt.asIntN(bits, value) === value;
}
