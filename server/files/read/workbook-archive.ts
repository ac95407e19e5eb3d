import { posix } from "node:path";
import { createGunzip, gunzipSync } from "node:zlib";
import yauzl from "yauzl";
import { isRefusal, Refusal } from "../../kernel/refusal";
import { FILE_LIMITS, limitText } from "../../plan/import-options";
import type { Source } from "./source";
import { type XmlListener, xmlDecoder, xmlParser } from "./xml";

export interface Archive {
  name: string;
  /** Unpacked, by the parts' names in lower case. */
  sizes: Map<string, number>;
  /** A part's text in pieces, each with the count of its bytes so far. A missing part has none. */
  pieces(part: string): AsyncGenerator<[text: string, bytes: number]>;
}

const PIECE_BYTES = 16 * 1024;
const GZIP_START = Buffer.from("1f8b0800000000000003", "hex");

export function damaged(name: string, error: unknown): Error {
  if (isRefusal(error)) return error;
  const detail = error instanceof Error ? error.message : undefined;
  return new Refusal("unreadable-file", `${name} is a damaged workbook. Save it again.`, { detail });
}

function tooLarge(name: string, what: string): Refusal {
  return new Refusal("file-too-large", `${name} ${what}, the limit for a workbook. Save it as CSV.`);
}

/** Adds to a list that is held in memory. */
export function keep<T>(archive: Archive, list: T[], item: T, what: string): void {
  if (list.push(item) > 2_000_000) throw tooLarge(archive.name, `has over 2 million ${what}`);
}

function unpacked(entry: yauzl.Entry, packed: Buffer): AsyncIterable<Buffer> | Buffer[] {
  if (entry.compressionMethod === 0) return [packed];
  // Framed as gzip, so that zlib compares the checksum: a changed byte can unpack to other digits.
  const end = Buffer.alloc(8);
  end.writeUInt32LE(entry.crc32);
  end.writeUInt32LE(entry.uncompressedSize, 4);
  if (Math.max(entry.uncompressedSize, packed.length) <= PIECE_BYTES) {
    return [gunzipSync(Buffer.concat([GZIP_START, packed, end]), { maxOutputLength: PIECE_BYTES })];
  }
  const stream = createGunzip({ chunkSize: 16 * PIECE_BYTES });
  for (const bytes of [GZIP_START, packed]) stream.write(bytes);
  return stream.end(end);
}

/** The sizes in the archive's directory are judged before anything is unpacked, and each part is held to its own. */
export async function openArchive(source: Source): Promise<Archive> {
  const chunks: Buffer[] = [];
  for await (const chunk of source.chunks()) chunks.push(chunk);
  const file = Buffer.concat(chunks.splice(0));
  const entries = new Map<string, yauzl.Entry>();
  const zip = await new Promise<yauzl.ZipFile>((resolve, reject) => {
    yauzl.fromBuffer(file, (error, opened) => {
      if (error) return reject(error);
      opened.on("entry", (entry: yauzl.Entry) => entries.set(entry.fileName.toLowerCase(), entry));
      opened.on("error", reject).on("end", () => resolve(opened));
    });
  }).catch((error: unknown) => Promise.reject(damaged(source.name, error)));
  const sizes = new Map([...entries].map(([part, entry]) => [part, entry.uncompressedSize]));
  if ([...sizes.values()].reduce((sum, size) => sum + size, 0) > FILE_LIMITS.unpackedBytes) {
    throw tooLarge(source.name, `unpacks to over ${limitText(FILE_LIMITS.unpackedBytes)}`);
  }

  async function* pieces(part: string): AsyncGenerator<[string, number]> {
    const entry = entries.get(part);
    if (!entry) return;
    if (entry.isEncrypted())
      throw new Refusal("unreadable-file", `${source.name} has a password. Save it without one.`);
    const { fileDataStart: start } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
    let decode: ((bytes: Buffer) => string) | undefined;
    let bytes = 0;
    for await (const chunk of unpacked(entry, file.subarray(start, start + entry.compressedSize))) {
      if (bytes + chunk.length > entry.uncompressedSize) throw new Error("A part is longer than it is said to be.");
      decode ??= xmlDecoder(chunk);
      for (let at = 0; at < chunk.length; at += PIECE_BYTES) {
        const piece = chunk.subarray(at, at + PIECE_BYTES);
        bytes += piece.length;
        yield [decode(piece), bytes];
      }
    }
  }
  return { name: source.name, sizes, pieces };
}

export async function readXml(
  archive: Archive,
  pieces: AsyncIterable<[string, number]>,
  listener: XmlListener,
): Promise<void> {
  const parser = xmlParser(listener);
  try {
    for await (const [text] of pieces) parser.write(text);
    parser.end();
  } catch (error) {
    throw damaged(archive.name, error);
  }
}

/** Reads a part that is no sheet, if it is there. What these hold stays in memory. */
export async function readPart(archive: Archive, part: string | undefined, listener: XmlListener): Promise<void> {
  const size = archive.sizes.get(part ?? "") ?? 0;
  if (size > FILE_LIMITS.sharedTextBytes) {
    throw tooLarge(archive.name, `unpacks to over ${limitText(FILE_LIMITS.sharedTextBytes)} of text`);
  }
  if (part && size > 0) await readXml(archive, archive.pieces(part), listener);
}

/** The parts that one refers to, by the ids that it uses. */
export async function relations(archive: Archive, part: string): Promise<{ id: string; type: string; part: string }[]> {
  const folder = posix.dirname(part);
  const found: { id: string; type: string; part: string }[] = [];
  await readPart(archive, posix.join(folder, "_rels", `${posix.basename(part)}.rels`), {
    open(name, attributes) {
      if (name !== "Relationship") return;
      const { Id: id = "", Type = "", Target = "", TargetMode } = attributes();
      if (TargetMode === "External") return;
      const target = posix.resolve("/", folder, Target).slice(1).toLowerCase();
      keep(archive, found, { id, type: Type.slice(Type.lastIndexOf("/") + 1), part: target }, "links");
    },
  });
  return found;
}
