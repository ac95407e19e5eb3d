import { posix } from "node:path";
import type { Readable } from "node:stream";
import { promisify } from "node:util";
import yauzl from "yauzl";
import { isRefusal, Refusal } from "../../kernel/refusal";
import { FILE_LIMITS, limitText } from "../../plan/import-options";
import { type CellFormat, cellFormat, unescapeCellText } from "./sheet-values";
import type { Source } from "./source";
import { unescapeXml, type XmlListener, xmlParser } from "./xml";

export interface Workbook {
  sheets: { name: string; part: string; hidden: boolean }[];
  texts: string[];
  /** By a cell's style. */
  formats: CellFormat[];
  from1904: boolean;
  /** Feeds a part to the listener, and pauses after each piece. */
  scan(part: string, listener: XmlListener): AsyncGenerator<void>;
}

function damaged(source: Source, error: unknown): Error {
  if (isRefusal(error)) return error;
  const detail = error instanceof Error ? error.message : undefined;
  return new Refusal("unreadable-file", `${source.name} is a damaged workbook. Save it again.`, { detail });
}

function tooLarge(source: Source, what: string, limit: number): Refusal {
  const message = `${source.name} unpacks to over ${limitText(limit)}${what}, the limit for a workbook. Save it as CSV.`;
  return new Refusal("file-too-large", message);
}

/** The sizes in the archive's directory are judged before anything is unpacked; yauzl holds each entry to its own. */
async function openArchive(source: Source): Promise<{ sizes: Map<string, number>; scan: Workbook["scan"] }> {
  const chunks: Buffer[] = [];
  for await (const chunk of source.chunks()) chunks.push(chunk);
  const entries = new Map<string, yauzl.Entry>();
  const zip = await new Promise<yauzl.ZipFile>((resolve, reject) => {
    yauzl.fromBuffer(Buffer.concat(chunks), (error, opened) => {
      if (error) return reject(error);
      opened.on("entry", (entry: yauzl.Entry) => entries.set(entry.fileName.toLowerCase(), entry));
      opened.on("error", reject).on("end", () => resolve(opened));
    });
  }).catch((error: unknown) => Promise.reject(damaged(source, error)));
  const sizes = new Map([...entries].map(([part, entry]) => [part, entry.uncompressedSize]));
  const unpacked = [...sizes.values()].reduce((sum, size) => sum + size, 0);
  if (unpacked > FILE_LIMITS.unpackedBytes) throw tooLarge(source, "", FILE_LIMITS.unpackedBytes);

  async function* scan(part: string, listener: XmlListener): AsyncGenerator<void> {
    const entry = entries.get(part);
    if (!entry) return;
    try {
      const stream = await promisify<yauzl.Entry, Readable>(zip.openReadStream.bind(zip))(entry);
      const parser = xmlParser(listener);
      const decoder = new TextDecoder("utf-8", { fatal: true });
      let unbroken = 0;
      for await (const chunk of stream) {
        const piece = decoder.decode(chunk, { stream: true });
        unbroken = piece.includes(">") ? 0 : unbroken + piece.length;
        if (unbroken > FILE_LIMITS.lineCharacters) throw new Error("A cell is too long.");
        parser.write(piece);
        yield;
      }
      parser.end();
    } catch (error) {
      throw damaged(source, error);
    }
  }
  return { sizes, scan };
}

/** Gathers the text of `<t>` elements, but not of the reading aids that Japanese Excel keeps beside it. */
export function richText(): Required<XmlListener> & { take(): string } {
  let [text, inText, inAid] = ["", false, false];
  return {
    open(name) {
      if (name === "rPh") inAid = true;
      inText = name === "t" && !inAid;
    },
    close(name) {
      if (name === "rPh") inAid = false;
      inText = false;
    },
    text(piece) {
      if (inText) text += piece;
    },
    take() {
      const taken = unescapeCellText(text);
      text = "";
      return taken;
    },
  };
}

export async function openWorkbook(source: Source): Promise<Workbook> {
  const { sizes, scan } = await openArchive(source);
  const read = async (part: string | undefined, listener: XmlListener): Promise<void> => {
    for await (const _ of scan(part ?? "", listener));
  };
  const relations = async (part: string): Promise<{ id?: string; type?: string; part: string }[]> => {
    const folder = posix.dirname(part);
    const found: Record<string, string>[] = [];
    await read(posix.join(folder, "_rels", `${posix.basename(part)}.rels`), {
      open: (name, attributes) => name === "Relationship" && found.push(attributes()),
    });
    return found.map(({ Id, Type, Target = "" }) => ({
      id: Id,
      type: Type?.split("/").at(-1),
      part: posix.resolve("/", folder, Target).slice(1).toLowerCase(),
    }));
  };

  const main = (await relations("")).find(({ type }) => type === "officeDocument")?.part ?? "xl/workbook.xml";
  const related = await relations(main);
  const partOf = (kind: string): string | undefined => related.find(({ type }) => type === kind)?.part;
  const book: Workbook = { sheets: [], texts: [], formats: [], from1904: false, scan };

  await read(main.endsWith(".xml") ? main : undefined, {
    open(name, attributes) {
      if (name === "workbookPr") book.from1904 ||= /^(1|true)$/.test(attributes().date1904 ?? "");
      if (name !== "sheet") return;
      const sheet = attributes();
      const id = Object.entries(sheet).find(([key]) => key.endsWith(":id"))?.[1];
      const part = related.find((relation) => relation.id === id && relation.type === "worksheet")?.part;
      const hidden = /hidden/i.test(sheet.state ?? "");
      if (part) book.sheets.push({ name: unescapeXml(sheet.name ?? ""), part, hidden });
    },
  });
  if (book.sheets.length === 0) {
    throw new Refusal(
      "unreadable-file",
      `${source.name} is an archive, but no .xlsx workbook. Save it as .xlsx or CSV.`,
    );
  }

  const codes = new Map<string, string>();
  let inCellStyles = false;
  await read(partOf("styles"), {
    open(name, attributes) {
      if (name === "cellXfs") inCellStyles = true;
      if (name !== "numFmt" && !(name === "xf" && inCellStyles)) return;
      const { numFmtId = "0", formatCode = "" } = attributes();
      if (name === "numFmt") codes.set(numFmtId, unescapeXml(formatCode));
      else book.formats.push(cellFormat(Number(numFmtId), codes.get(numFmtId)));
    },
    close(name) {
      if (name === "cellXfs") inCellStyles = false;
    },
  });

  const textPart = partOf("sharedStrings") ?? "xl/sharedstrings.xml";
  if ((sizes.get(textPart) ?? 0) > FILE_LIMITS.sharedTextBytes) {
    throw tooLarge(source, " of text", FILE_LIMITS.sharedTextBytes);
  }
  const rich = richText();
  await read(textPart, { ...rich, close: (name) => (name === "si" ? book.texts.push(rich.take()) : rich.close(name)) });
  return book;
}
