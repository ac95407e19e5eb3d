import { isAscii, isUtf8 } from "node:buffer";

/** A run of letters with a byte beyond ASCII, and where in the file it first stands. */
export interface Word {
  bytes: Buffer;
  start: number;
}

export interface WordSample {
  /** No two alike. */
  words: Word[];
  validUtf8: boolean;
  /** Of the first words, at least half are valid UTF-8. */
  mostlyUtf8: boolean;
}

const LONGEST = 4096;
const SCANNED_BYTES = 32 * 1024;
const KEPT_BYTES = 3 * 1024;

/** No code page uses a byte below "@" as the second half of a character. */
const endsWord = (byte: number): boolean => byte < 0x40;

/** Where the last word starts, or in a very long one its last character, since a chunk may end inside either. */
function lastBoundary(bytes: Buffer): number {
  const from = Math.max(0, bytes.length - LONGEST);
  const word = bytes.subarray(from).findLastIndex(endsWord) + 1;
  if (word > 0 || from === 0) return from + word;
  let at = bytes.length - 1;
  while (at > bytes.length - 4 && ((bytes[at] ?? 0) & 0xc0) === 0x80) at--;
  return (bytes[at] ?? 0) < 0x80 ? bytes.length : at;
}

/** Keeps a file's first words, and each later one with a byte that is new, since that may tell two code pages apart. */
export function wordSampler(): { add(chunk: Buffer): void; end(): WordSample } {
  const words = new Map<string, Word>();
  const seen = new Uint8Array(256).fill(1, 0, 0x80);
  let rest: Buffer = Buffer.alloc(0);
  let [offset, scanned, kept, validLead, validUtf8] = [0, 0, 0, 0, true];

  const look = (text: Buffer): void => {
    if (isAscii(text)) return;
    validUtf8 &&= isUtf8(text);
    for (let at = 0; at < text.length; at++) {
      const early = scanned < SCANNED_BYTES;
      if (!early && (validUtf8 || validLead >= 0)) return;
      while (at < text.length && (early ? (text[at] ?? 0) < 0x80 : seen[text[at] ?? 0])) at++;
      if (at === text.length) return;
      let [start, end] = [at, at];
      while (start > 0 && at - start < 64 && !endsWord(text[start - 1] ?? 0)) start--;
      while (end - start < LONGEST && !endsWord(text[end] ?? 0)) end++;
      const bytes = text.subarray(start, end);
      if (early) validLead += isUtf8(bytes) ? 1 : -1;
      scanned += bytes.length;
      at = end - 1;
      const key = bytes.toString("latin1");
      if (!words.has(key) && (kept < KEPT_BYTES || (bytes.length < 64 && bytes.some((byte) => !seen[byte])))) {
        words.set(key, { bytes: Buffer.from(bytes), start: offset + start });
        kept += bytes.length;
      }
      for (const byte of bytes) seen[byte] = 1;
    }
  };

  return {
    add(chunk) {
      const text = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
      const end = lastBoundary(text);
      look(text.subarray(0, end));
      offset += end;
      rest = text.subarray(end);
    },
    end() {
      look(rest);
      return { words: [...words.values()], validUtf8, mostlyUtf8: validLead >= 0 };
    },
  };
}
