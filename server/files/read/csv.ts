import iconv from "iconv-lite";
import { Refusal } from "../../kernel/refusal";
import { ENCODINGS, type Encoding } from "../../plan/import-options";
import { csvParser, type Dialect } from "./csv-parser";
import type { Row, Source } from "./source";

const PIECE_BYTES = 64 * 1024;

/** Small pieces, so that the rows of each are collected young. The byte-order mark is dropped. */
export async function* decoded(source: Source, encoding: Encoding): AsyncGenerator<string> {
  const decoder = iconv.getDecoder(encoding);
  for await (const chunk of source.chunks()) {
    for (let at = 0; at < chunk.length; at += PIECE_BYTES) yield decoder.write(chunk.subarray(at, at + PIECE_BYTES));
  }
  yield decoder.end() ?? "";
}

/** With `strict`, a replacement character can only stand for bytes that the encoding lacks. */
export async function* csvRows(
  source: Source,
  encoding: Encoding,
  dialect: Dialect,
  strict: boolean,
): AsyncGenerator<Row[]> {
  const parse = csvParser(dialect);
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
  for await (const piece of decoded(source, encoding)) {
    suspect ||= strict && piece.includes("\ufffd");
    yield checked(parse(piece, false));
  }
  yield checked(parse("", true));
}
