import iconv from "iconv-lite";
import { Parser } from "saxen";
import { FILE_LIMITS } from "../../plan/import-options";

export type Attributes = Record<string, string | undefined>;

export interface XmlListener {
  open?(name: string, attributes: () => Attributes): void;
  close?(name: string): void;
  text?(text: string): void;
}

export const isTrue = (attribute: string | undefined): boolean => attribute === "1" || attribute === "true";
export const isFalse = (attribute: string | undefined): boolean => attribute === "0" || attribute === "false";

const ENTITIES = new Map(Object.entries({ amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" }));

export function unescapeXml(text: string): string {
  if (!text.includes("&")) return text;
  return text.replace(/&(?:#(x[\da-f]+|\d+)|(\w+));/gi, (whole, code?: string, entity?: string) =>
    code ? String.fromCodePoint(Number(`0${code}`)) : (ENTITIES.get(entity ?? "") ?? whole),
  );
}

function encodingOf(start: Buffer): string {
  const first = start.toString("hex", 0, 2);
  if (/^(fffe|..00)$/.test(first)) return "utf-16le";
  if (/^(feff|00..)$/.test(first)) return "utf-16be";
  const declared = /^<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)/.exec(start.toString("latin1", 0, 200))?.[1];
  // A declaration that could be read a byte at a time is not in UTF-16, whatever it says.
  return !declared || /^(utf|unicode|(us-)?ascii)/i.test(declared) ? "utf-8" : declared;
}

/** Gives a function that decodes the pieces of a document which starts with these bytes. */
export function xmlDecoder(start: Buffer): (bytes: Buffer) => string {
  const encoding = encodingOf(start);
  if (encoding.startsWith("utf")) {
    const decoder = new TextDecoder(encoding, { fatal: true });
    return (bytes) => decoder.decode(bytes, { stream: true });
  }
  if (!iconv.encodingExists(encoding)) throw new Error(`Its encoding ${encoding} is unknown.`);
  const decoder = iconv.getDecoder(encoding);
  return (bytes) => decoder.write(bytes);
}

const DEEPEST = 100;

/**
 * Names come without their namespace's prefix. Declared entities are never expanded. `write` says how many characters
 * are waiting for the end of their text or tag.
 */
export function xmlParser(listener: XmlListener): { write(piece: string): number; end(): void } {
  const local = (name: string): string => name.slice(name.indexOf(":") + 1);
  const lines = (text: string): string => (text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text);
  let [held, sinceTag, depth] = ["", 0, 0];
  const parser = new Parser()
    .on("openTag", (name, attributes) => {
      if (++depth > DEEPEST) throw new Error("Its elements are nested too deeply.");
      sinceTag = 0;
      listener.open?.(local(name), attributes);
    })
    .on("closeTag", (name) => {
      depth--;
      listener.close?.(local(name));
    })
    .on("text", (text) => listener.text?.(unescapeXml(lines(text))))
    .on("cdata", (text) => listener.text?.(lines(text)));
  return {
    write(piece) {
      if (sinceTag > FILE_LIMITS.lineCharacters || held.length > FILE_LIMITS.sharedTextBytes) {
        throw new Error("A text in it never ends.");
      }
      // The parser misreads a tag that is cut after a ">" in quotes, and reads a long text anew with every piece.
      const cut = piece.lastIndexOf("<");
      if (cut < 0) held += piece;
      else {
        sinceTag += held.length + cut;
        parser.write(held + piece.slice(0, cut));
        held = piece.slice(cut);
      }
      return sinceTag + held.length;
    },
    end: () => parser.write(held).end(),
  };
}
