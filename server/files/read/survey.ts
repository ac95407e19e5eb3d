import { isAscii, isUtf8 } from "node:buffer";
import { createHash } from "node:crypto";
import type { Survey } from "../../db/types/upload";
import { Refusal } from "../../kernel/refusal";
import type { Encoding } from "../../plan/import-options";
import { likelyCodePages } from "./code-page";
import { checkSize } from "./source";

const SAMPLE_BYTES = 32 * 1024;

const OTHER_FORMATS: [signature: string, what: string][] = [
  ["d0cf11e0", "an old Excel workbook (.xls), or a workbook with a password. Save it as .xlsx or CSV, without one"],
  ["1f8b", "compressed with gzip. Unpack it first"],
  ["255044462d", "a PDF. Ask for the table as CSV or .xlsx"],
  ["89504e47", "an image, not a table"],
  ["ffd8ff", "an image, not a table"],
  ["fffe0000", "UTF-32 text. Save it as UTF-8"],
];

function markedEncoding(head: Buffer): Encoding | null {
  const start = head.toString("hex", 0, 3);
  if (start === "efbbbf") return "utf-8";
  if (start.startsWith("fffe")) return "utf-16le";
  if (start.startsWith("feff")) return "utf-16be";
  // With no mark, UTF-16 shows in the zero that is half of every ASCII character.
  const zeros = (parity: number): number => head.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (Math.max(even, odd) < head.length / 8 || Math.min(even, odd) > Math.max(even, odd) / 4) return null;
  return odd > even ? "utf-16le" : "utf-16be";
}

/** Where the last word starts, or in a very long one its last character, since a chunk may end inside either. */
function lastBoundary(bytes: Buffer): number {
  const word = bytes.findLastIndex((byte) => byte < 0x40) + 1;
  if (bytes.length - word < 4096) return word;
  let at = bytes.length - 1;
  while (at > 0 && at > bytes.length - 4 && ((bytes[at] ?? 0) & 0xc0) === 0x80) at--;
  return (bytes[at] ?? 0) < 0x80 ? bytes.length : at;
}

function judge(words: Buffer[]): Survey["encodings"] {
  // A UTF-8 file with a stray byte must be refused at that byte, not read as a code page.
  const valid = words.filter((word) => isUtf8(word)).length;
  return valid * 2 >= words.length ? [{ encoding: "utf-8" }] : likelyCodePages(words);
}

export async function surveyFile(name: string, chunks: AsyncIterable<Buffer>): Promise<Survey> {
  const hash = createHash("sha256");
  const words: Buffer[] = [];
  let head: Buffer = Buffer.alloc(0);
  let rest: Buffer = Buffer.alloc(0);
  let [bytes, sampled, validUtf8, workbook] = [0, 0, true, false];

  const look = (text: Buffer): void => {
    if (workbook || isAscii(text)) return;
    validUtf8 &&= isUtf8(text);
    if (sampled > SAMPLE_BYTES) return;
    // No code page uses a byte below "@" as the second half of a character.
    for (const [word] of text.toString("latin1").matchAll(/[@-\xff]{1,4096}/g)) {
      if (!/[\x80-\xff]/.test(word) || sampled > SAMPLE_BYTES) continue;
      words.push(Buffer.from(word, "latin1"));
      sampled += word.length;
    }
  };

  for await (const chunk of chunks) {
    if (head.length < 1024) {
      head = Buffer.concat([head, chunk.subarray(0, 1024 - head.length)]);
      const start = head.toString("hex", 0, 8);
      const other = OTHER_FORMATS.find(([signature]) => start.startsWith(signature));
      if (other) throw new Refusal("unreadable-file", `${name} is ${other[1]}.`);
      workbook = start.startsWith("504b0304");
    }
    bytes += chunk.length;
    checkSize(name, bytes, workbook);
    hash.update(chunk);
    const text = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
    const end = lastBoundary(text);
    look(text.subarray(0, end));
    rest = text.subarray(end);
  }
  look(rest);
  if (bytes === 0) throw new Refusal("empty-file", `${name} is empty.`);

  const marked = markedEncoding(head) ?? (validUtf8 ? "utf-8" : null);
  const encodings = marked ? [{ encoding: marked }] : judge(words);
  return { sha256: hash.digest("hex"), bytes, format: workbook ? "xlsx" : "csv", encodings, validUtf8 };
}
