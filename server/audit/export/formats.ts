import { Refusal } from "../../kernel/refusal";

export const EXPORT_TYPES = {
  json: "application/json",
  csv: "text/csv; charset=utf-8",
  xml: "application/xml",
  sql: "application/sql",
};

export type ExportFormat = keyof typeof EXPORT_TYPES;

/** Resolves when the reader is ready for more. */
export type Write = (text: string) => Promise<void>;

export function parseExportFormat(text: string | null): ExportFormat {
  if (text !== null && Object.hasOwn(EXPORT_TYPES, text)) return text as ExportFormat;
  throw new Refusal("unknown-format", `"${text ?? ""}" is no export format. Use json, csv, xml or sql.`);
}
