import { createHash } from "node:crypto";
import type { Survey } from "../../db/types/upload";
import { Refusal } from "../../kernel/refusal";
import type { Encoding } from "../../plan/import-options";
import { judgeCodePage } from "./code-page";
import { decode } from "./decode";
import { checkSize } from "./source";
import { declaredEncoding, textFormat } from "./text-format";
import { type Word, type WordSample, wordSampler } from "./word-sample";

const HEAD_BYTES = 64 * 1024;
const TELLING_WORDS = 3;

const OTHER_FORMATS: [signature: string, what: string][] = [
  ["d0cf11e0", "an old Excel workbook (.xls), or a workbook with a password. Save it as .xlsx or CSV, without one"],
  ["1f8b", "compressed with gzip. Unpack it first"],
  ["255044462d", "a PDF. Ask for the table as CSV or .xlsx"],
  ["89504e47", "an image, not a table"],
  ["ffd8ff", "an image, not a table"],
];

const MARKS: [start: RegExp, encoding: Encoding][] = [
  [/^efbbbf/, "utf-8"],
  [/^(fffe0000|(..000000){2})/, "utf-32le"],
  [/^(0000feff|(000000..){2})/, "utf-32be"],
  [/^fffe/, "utf-16le"],
  [/^feff/, "utf-16be"],
];

function markedEncoding(head: Buffer): Encoding | undefined {
  const marked = MARKS.find(([start]) => start.test(head.toString("hex", 0, 8)));
  if (marked) return marked[1];
  // With no mark, UTF-16 shows in the zero that is half of every ASCII character.
  const zeros = (parity: number): number => head.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (Math.max(even, odd) < head.length / 8 || Math.min(even, odd) > Math.max(even, odd) / 4) return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}

/** For each of the others, the first word that it reads otherwise than the first does; then any. */
function tellingWords(words: Word[], [first = "utf-8", ...others]: Encoding[]): Survey["telling"] {
  const apart = others.flatMap(
    (other) => words.find(({ bytes }) => decode(bytes, other) !== decode(bytes, first)) ?? [],
  );
  return [...new Set([...apart, ...words])]
    .slice(0, Math.max(TELLING_WORDS, new Set(apart).size))
    .map(({ start, bytes }) => [start, start + bytes.length]);
}

function judgeEncoding(
  head: Buffer,
  { words, validUtf8, mostlyUtf8 }: WordSample,
): Pick<Survey, "encodings" | "rivals" | "telling"> {
  // A UTF-8 file with a stray byte must be refused at that byte, not read as a code page.
  const unicode = markedEncoding(head.subarray(0, 1024)) ?? (validUtf8 || mostlyUtf8 ? "utf-8" : undefined);
  if (unicode)
    return { encodings: [{ encoding: unicode }], telling: unicode === "utf-8" ? tellingWords(words, []) : [] };
  const { likely, rivals } = judgeCodePage(
    words.map(({ bytes }) => bytes),
    declaredEncoding(head.toString("latin1")),
  );
  return {
    encodings: likely.map((encoding) => ({ encoding })),
    rivals,
    telling: tellingWords(words, [...likely, ...rivals]),
  };
}

export async function surveyFile(name: string, chunks: AsyncIterable<Buffer>): Promise<Survey> {
  const hash = createHash("sha256");
  const sampler = wordSampler();
  let head: Buffer = Buffer.alloc(0);
  let [bytes, workbook] = [0, false];

  for await (const chunk of chunks) {
    if (head.length < HEAD_BYTES) {
      head = Buffer.concat([head, chunk.subarray(0, HEAD_BYTES - head.length)]);
      const start = head.toString("hex", 0, 8);
      const other = OTHER_FORMATS.find(([signature]) => start.startsWith(signature));
      if (other) throw new Refusal("unreadable-file", `${name} is ${other[1]}.`);
      workbook = start.startsWith("504b0304");
    }
    bytes += chunk.length;
    checkSize(name, bytes, workbook);
    hash.update(chunk);
    if (!workbook) sampler.add(chunk);
  }
  if (bytes === 0) throw new Refusal("empty-file", `${name} is empty.`);

  const sample = sampler.end();
  const judged = judgeEncoding(head, sample);
  const format = workbook ? "xlsx" : textFormat(name, decode(head, judged.encodings[0]?.encoding ?? "utf-8"));
  return { sha256: hash.digest("hex"), bytes, format, ...judged, validUtf8: sample.validUtf8 };
}
