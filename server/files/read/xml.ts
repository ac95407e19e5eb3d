import { Parser } from "saxen";

export interface XmlListener {
  open?(name: string, attributes: () => Record<string, string>): void;
  close?(name: string): void;
  text?(text: string): void;
}

const ENTITIES = new Map(Object.entries({ amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" }));

export function unescapeXml(text: string): string {
  if (!text.includes("&")) return text;
  return text.replace(/&(?:#(x[\da-f]+|\d+)|(\w+));/gi, (whole, code?: string, entity?: string) =>
    code ? String.fromCodePoint(Number(`0${code}`)) : (ENTITIES.get(entity ?? "") ?? whole),
  );
}

/** Names come without their namespace's prefix. Declared entities are never expanded. */
export function xmlParser(listener: XmlListener): Parser {
  const local = (name: string): string => name.slice(name.indexOf(":") + 1);
  const lines = (text: string): string => (text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text);
  return new Parser()
    .on("openTag", (name, attributes) => listener.open?.(local(name), attributes))
    .on("closeTag", (name) => listener.close?.(local(name)))
    .on("text", (text) => listener.text?.(unescapeXml(lines(text))))
    .on("cdata", (text) => listener.text?.(lines(text)));
}
