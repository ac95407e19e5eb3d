import type { Node } from "libpg-query";
import { fitsBits, integerBits } from "../../catalog/integers";
import type { ColumnType } from "../../catalog/types";
import { CLOCK_WORDS } from "../formula/check";
import { as, namesOf } from "../formula/tree";

/** The largest whole number below which `real` holds every one. */
const EXACT_IN_REAL = 2 ** 24;

function numberIn(type: ColumnType, text: string): string | undefined {
  // As a constant it is plain zero, and as a float's text it keeps its sign.
  if (!/^-?(\d+\.?\d*|\.\d+)$/.test(text) || /^-[0.]+$/.test(text)) return undefined;
  const whole = !text.includes(".");
  const bits = integerBits(type);
  if (bits) return whole && fitsBits(bits, text) ? text : undefined;
  // PostgreSQL compares a real with 0.1 in double precision, where the two differ.
  if (type.name === "float4") return whole && Math.abs(Number(text)) <= EXACT_IN_REAL ? text : undefined;
  return type.name === "numeric" || type.name === "float8" ? text : undefined;
}

/** The text of a quoted constant, where it has no type or has just this one. */
export function quotedIn(type: Pick<ColumnType, "name">, node: Node | undefined): string | undefined {
  const cast = as(node, "TypeCast");
  if (cast) {
    const names = namesOf(cast.typeName?.names).join(".").replace("pg_catalog.", "");
    if (names !== type.name || cast.typeName?.typmods || cast.typeName?.arrayBounds) return undefined;
  }
  const quoted = as(cast ? cast.arg : node, "A_Const")?.sval;
  return quoted && (quoted.sval ?? "");
}

/** A constant as a plan's literal, where reading that text as `type` surely gives the value that SQL would use. */
export function literalIn(type: ColumnType, node: Node | undefined): string | undefined {
  const quoted = quotedIn(type, node);
  if (quoted !== undefined)
    return type.family !== "text" && type.family !== "enum" && CLOCK_WORDS.test(quoted.slice(0, 200))
      ? undefined
      : quoted;
  const constant = as(node, "A_Const");
  if (constant?.boolval) return type.family === "boolean" ? String(constant.boolval.boolval === true) : undefined;
  if (constant?.ival) return numberIn(type, String(constant.ival.ival ?? 0));
  return constant?.fval ? numberIn(type, constant.fval.fval ?? "") : undefined;
}
