import type { TypeFamily } from "./type-family";

interface Format {
  label: string;
  families: readonly TypeFamily[];
  /** A stored value that shows what it does. */
  sample: string;
  /** Null where the value does not fit, as `NaN` or `infinity`. */
  apply(text: string): string | null;
}

interface Decimal {
  sign: string;
  whole: string;
  fraction: string;
}

/** Moves the point `shift` places to the right. It works on the digits, so none is lost or rounded. */
function decimal(text: string, shift = 0): Decimal | null {
  const [, sign = "", whole, fraction = ""] = /^(-?)(\d+)(?:\.(\d+))?$/.exec(text) ?? [];
  if (whole === undefined) return null;
  const padding = "0".repeat(Math.abs(shift));
  const digits = shift < 0 ? padding + whole + fraction : whole + fraction.padEnd(shift, "0");
  const point = whole.length + Math.max(shift, 0);
  return { sign, whole: digits.slice(0, point).replace(/^0+(?=\d)/, ""), fraction: digits.slice(point) };
}

function grouped(digits: string): string {
  const lead = digits.length % 3 || 3;
  return [digits.slice(0, lead), ...(digits.slice(lead).match(/.../g) ?? [])].join(",");
}

function numberFormat(
  label: string,
  sample: string,
  style: { prefix?: string; suffix?: string; shift?: number; places?: number },
): Format {
  const { prefix = "", suffix = "", shift = 0, places = 0 } = style;
  const apply = (text: string): string | null => {
    const number = decimal(text, shift);
    if (!number) return null;
    const fraction = number.fraction.padEnd(places, "0");
    return `${number.sign}${prefix}${grouped(number.whole)}${fraction && `.${fraction}`}${suffix}`;
  };
  return { label, families: ["number"], sample, apply };
}

function byteSize(text: string): string | null {
  if (!/^\d+$/.test(text)) return null;
  const units = ["B", "kB", "MB", "GB", "TB", "PB"];
  const unit = Math.min(Math.floor((text.length - 1) / 3), units.length - 1);
  const size = decimal(text, -3 * unit);
  return size && `${grouped(size.whole)}${unit > 0 ? `.${size.fraction[0]}` : ""} ${units[unit]}`;
}

function duration(text: string): string | null {
  if (!/^\d+$/.test(text)) return null;
  const seconds = BigInt(text);
  const parts = [
    `${seconds / 86400n} d`,
    `${(seconds / 3600n) % 24n} h`,
    `${(seconds / 60n) % 60n} min`,
    `${seconds % 60n} s`,
  ];
  return parts.filter((part) => !part.startsWith("0")).join(" ") || "0 s";
}

const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

function writtenDate(text: string): string | null {
  const [, year, month = "", day = "", rest] = /^(\d{4,})-(\d\d)-(\d\d)(.*)$/.exec(text) ?? [];
  const name = MONTHS.find((_, index) => `${index + 1}`.padStart(2, "0") === month);
  return name ? `${day.replace(/^0/, "")} ${name} ${year}${rest}` : null;
}

const YES_NO = new Map([
  ["true", "Yes"],
  ["t", "Yes"],
  ["1", "Yes"],
  ["false", "No"],
  ["f", "No"],
  ["0", "No"],
]);

/** How an admin may have a column's values shown. A format never changes what is stored, typed or exported. */
const FORMATS = new Map<string, Format>([
  ["thousands", numberFormat("Thousands separators", "1234567.5", {})],
  ["dollars", numberFormat("Dollars", "1234.5", { prefix: "$", places: 2 })],
  ["euros", numberFormat("Euros", "1234.5", { prefix: "€", places: 2 })],
  ["pounds", numberFormat("Pounds", "1234.5", { prefix: "£", places: 2 })],
  ["cents", numberFormat("An amount stored in cents", "123450", { shift: -2 })],
  ["percent", numberFormat("A percentage", "12.5", { suffix: "%" })],
  ["fraction-as-percent", numberFormat("A fraction, as a percentage", "0.125", { suffix: "%", shift: 2 })],
  ["bytes", { label: "A size in bytes", families: ["number"], sample: "1536000", apply: byteSize }],
  ["seconds", { label: "A duration in seconds", families: ["number"], sample: "5400", apply: duration }],
  [
    "yes-no",
    { label: "Yes or no", families: ["boolean", "number"], sample: "1", apply: (text) => YES_NO.get(text) ?? null },
  ],
  [
    "written-date",
    { label: "With the month's name", families: ["date", "timestamp"], sample: "2026-03-04", apply: writtenDate },
  ],
]);

/** The formats that suit a type, each with an example such as `1234.5 → $1,234.50`. */
export function formatsFor(family: TypeFamily): { name: string; label: string; example: string }[] {
  return [...FORMATS]
    .filter(([, format]) => format.families.includes(family))
    .map(([name, { label, sample, apply }]) => ({ name, label, example: `${sample} → ${apply(sample)}` }));
}

/** The text itself where there is no such format, or the value does not fit it. */
export function formatValue(text: string, format: string | null | undefined): string {
  return FORMATS.get(format ?? "")?.apply(text) ?? text;
}
