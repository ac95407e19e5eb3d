/** Types that are edited, compared and adjusted alike. */
export type TypeFamily =
  | "number"
  | "text"
  | "boolean"
  | "date"
  | "timestamp"
  | "time"
  | "interval"
  | "enum"
  | "uuid"
  | "json"
  | "array"
  | "other";
