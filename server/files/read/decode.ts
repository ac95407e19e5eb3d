import iconv from "iconv-lite";
import { Refusal } from "../../kernel/refusal";
import { ENCODINGS, type Encoding } from "../../plan/import-options";
import type { Row, Source } from "./source";

/** Takes text in pieces, and gives the rows that each piece completes. */
export type TextParser = (piece: string, last: boolean) => Row[];

export interface Decoding {
  encoding: Encoding;
  /** A replacement character can only stand for bytes that the encoding lacks. */
  strict: boolean;
}

/** Apple gave the place of ¤ to the euro in 1998, and iconv-lite has the older table. */
const updated = (text: string, encoding: Encoding): string =>
  encoding === "macintosh" ? text.replaceAll("¤", "€") : text;

export function decode(bytes: Buffer, encoding: Encoding): string {
  return updated(iconv.decode(bytes, encoding), encoding);
}

/** Small pieces, so that the rows of each are collected young. The byte-order mark is dropped. */
export async function* decoded(source: Source, encoding: Encoding, pieceBytes = 64 * 1024): AsyncGenerator<string> {
  const decoder = iconv.getDecoder(encoding);
  for await (const chunk of source.chunks()) {
    for (let at = 0; at < chunk.length; at += pieceBytes) {
      yield updated(decoder.write(chunk.subarray(at, at + pieceBytes)), encoding);
    }
  }
  yield decoder.end() ?? "";
}

export async function* parsedRows(
  source: Source,
  { encoding, strict }: Decoding,
  parse: TextParser,
  pieceBytes?: number,
): AsyncGenerator<Row[]> {
  let suspect = false;
  const checked = (rows: Row[]): Row[] => {
    const damaged = suspect && rows.find((row) => row.cells.some((cell) => cell?.includes("\ufffd")));
    if (!damaged) return rows;
    throw new Refusal(
      "wrong-encoding",
      `Line ${damaged.line} holds bytes that are not valid in the encoding ${ENCODINGS[encoding]}. ` +
        `Save the file as UTF-8, or name its encoding with "read": { "encoding": … }.`,
    );
  };
  for await (const piece of decoded(source, encoding, pieceBytes)) {
    suspect ||= strict && piece.includes("\ufffd");
    yield checked(parse(piece, false));
  }
  yield checked(parse("", true));
}
