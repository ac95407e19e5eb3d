import type { Cell } from "../../plan/types";

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';

/** XML 1.0 cannot hold these, not even as references. */
const NOT_XML = /[^\t\n\r -\ufffd\u{10000}-\u{10ffff}]/gu;

function escaped(text: string): string {
  return text.replace(/[&<>"\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`).replace(NOT_XML, "\ufffd");
}

export function xmlAttributes(attributes: Record<string, string | number | null>): string {
  return Object.entries(attributes)
    .map(([name, value]) => (value === null ? "" : ` ${name}="${escaped(String(value))}"`))
    .join("");
}

/** Text that XML cannot hold goes as Base64 of its UTF-8, so that it stays exact. */
export function xmlElement(tag: string, value: Cell, attributes: Record<string, string> = {}): string {
  const open = `<${tag}${xmlAttributes(attributes)}`;
  if (value === null) return `${open} null="true"/>`;
  if (value.search(NOT_XML) < 0) return `${open}>${escaped(value)}</${tag}>`;
  return `${open} encoding="base64">${Buffer.from(value).toString("base64")}</${tag}>`;
}
