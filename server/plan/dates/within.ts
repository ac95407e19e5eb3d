/** What this needs of a column's type. */
export interface DatedType {
  name: string;
  element?: DatedType;
}

export type DateTypeName = "date" | "timestamp" | "timestamptz";

const DATE_TYPES = new Map<string, DateTypeName>([
  ["date", "date"],
  ["timestamp", "timestamp"],
  ["timestamptz", "timestamptz"],
]);
const RANGE_TYPES = new Map<string, DateTypeName>(
  (["range", "multirange"] as const).flatMap((kind) => [
    [`date${kind}`, "date"],
    [`ts${kind}`, "timestamp"],
    [`tstz${kind}`, "timestamptz"],
  ]),
);

const ARRAY_ELEMENT = /"((?:[^"\\]|\\.)*)"|[^{},"]+/gs;
const RANGE_BOUND = /"((?:[^"\\]|\\.)*)"|[^{}[\](),"]+/gs;

/** The type of the dates in a value of this type: itself, or that of its elements or bounds. */
export function dateTypeIn(type: DatedType): DateTypeName | undefined {
  return type.element ? dateTypeIn(type.element) : (DATE_TYPES.get(type.name) ?? RANGE_TYPES.get(type.name));
}

/** A type as a parameter declares it, such as `timestamp(0) with time zone[]`. A domain's name tells nothing. */
export function typeNamed(declared: string): DatedType {
  const name = declared
    .toLowerCase()
    .replace(/\s*\(\d+\)| without time zone/g, "")
    .replace(" with time zone", "tz");
  return name.endsWith("[]") ? { name, element: typeNamed(name.slice(0, -2)) } : { name };
}

/** PostgreSQL's text for a value, with each date in it replaced. */
export function mapDates(text: string, type: DatedType, replace: (date: string, type: DateTypeName) => string): string {
  const name = dateTypeIn(type);
  if (!name) return text;
  if (DATE_TYPES.has(type.name)) return replace(text, name);
  return text.replace(type.element ? ARRAY_ELEMENT : RANGE_BOUND, (whole, quoted?: string) => {
    const part = quoted?.replace(/\\(.)/gs, "$1") ?? whole.trim();
    if (!/\d\D+\d/.test(part) || part.endsWith("=")) return whole;
    const read = mapDates(part, type.element ?? { name }, replace);
    if (read === part) return whole;
    return /^[\d-]+$/.test(read) ? read : `"${read.replace(/["\\]/g, "\\$&")}"`;
  });
}
