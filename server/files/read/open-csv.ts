import type { Survey } from "../../db/types/upload";
import { isRefusal } from "../../kernel/refusal";
import { type ReadOptions, SEPARATORS } from "../../plan/import-options";
import { csvParser, type Dialect } from "./csv-parser";
import { type Decoding, decoded, parsedRows } from "./decode";
import {
  filled,
  findHeader,
  firstRows,
  type HeaderMatcher,
  hasContent,
  type Opened,
  SAMPLE_CHARACTERS,
  SAMPLE_ROWS,
} from "./header";
import { type Row, type Source, withProgress } from "./source";

const SEPARATOR_LINE = /^"?sep=(.)"?[,;\t]*(?:\r|\n|$)/i;

function judgeDialect(head: string, whole: boolean, read: ReadOptions, recognise: HeaderMatcher): Dialect {
  const declared = SEPARATORS.find((separator) => separator === SEPARATOR_LINE.exec(head)?.[1]);
  const given = read.separator ?? declared;
  const sample = read.headerRow ? head : head.replace(/[\r\n]{2,}/g, "\n");
  const trials = (given ? [given] : SEPARATORS).map((separator) => {
    const parse = csvParser({ separator, padded: false });
    let rows: Row[] = [];
    try {
      rows = parse(sample, false);
      if (whole) rows = rows.concat(parse("", true));
    } catch (error) {
      // With the wrong separator a quote may seem unclosed, or a line too wide. With the right one, the reading reports it.
      if (!isRefusal(error)) throw error;
    }
    const top = rows.filter(hasContent).slice(0, SAMPLE_ROWS);
    const { header, known } = findHeader(top, recognise, read.headerRow);
    const body = top.filter((row) => header && row.line >= header.line);
    const width = header?.cells.length ?? 0;
    const even = body.filter((row) => row.cells.length === width && !row.fault).length / Math.max(1, top.length);
    const spaced = (row: Row): boolean => row.cells.slice(1).every((cell) => cell === null || cell.startsWith(" "));
    const padded =
      separator !== "\t" &&
      !!header &&
      filled(header) > 1 &&
      spaced(header) &&
      body
        .slice(1, 2)
        .every((row) => row.cells.slice(1).some((cell) => cell?.startsWith(" ")) || row.cells[0]?.startsWith('"'));
    const split = width > 1 && known === 0 ? even + width / 1000 : 0;
    return { separator, padded, score: known * 10 + split + (known > 0 ? even / 2 : 0) * Math.min(1, width - 1) };
  });
  const best = trials.reduce((a, b) => (b.score > a.score ? b : a));
  return { separator: best.separator, padded: read.padded ?? best.padded };
}

export async function openCsv(
  source: Source,
  survey: Survey,
  decoding: Decoding,
  read: ReadOptions,
  recognise: HeaderMatcher,
): Promise<Opened> {
  let head = "";
  for await (const piece of decoded(source, decoding.encoding)) {
    head += piece;
    if (head.length > SAMPLE_CHARACTERS) break;
  }
  const dialect = judgeDialect(head, head.length <= SAMPLE_CHARACTERS, read, recognise);
  const rows = (from: Source): AsyncGenerator<Row[]> => parsedRows(from, decoding, csvParser(dialect));
  const top = (await firstRows(rows(source), read.headerRow)).filter(
    (row) => row.line > 1 || !SEPARATOR_LINE.test(head),
  );
  return {
    read: dialect as ReadOptions,
    sheets: [],
    question: null,
    top,
    all: () => rows(withProgress(source, survey.bytes)),
  };
}
