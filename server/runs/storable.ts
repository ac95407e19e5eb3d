/** JSON may hold characters that PostgreSQL's text cannot, and a refusal of those is recorded like any other. */
export function storable<T>(value: T): T {
  return JSON.parse(
    JSON.stringify(value, (_, item) =>
      typeof item === "string" ? item.toWellFormed().replaceAll("\0", "\uFFFD") : item,
    ),
  );
}
