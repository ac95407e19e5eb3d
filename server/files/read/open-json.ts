import type { Survey } from "../../db/types/upload";
import { Refusal } from "../../kernel/refusal";
import { FILE_LIMITS, type ReadOptions } from "../../plan/import-options";
import { chooseTable } from "./choose-table";
import { type Decoding, decoded, parsedRows } from "./decode";
import { firstRows, type HeaderMatcher, type Opened } from "./header";
import { jsonParser, listFollower, TOP } from "./json-rows";
import { jsonScanner } from "./json-scanner";
import { tooLong } from "./line-limits";
import { type Row, type Source, withProgress } from "./source";

interface Outline {
  /** The keys of each list's objects, in the order in which they first come. */
  lists: Map<string, Set<string>>;
  /** The file is one object, which may only wrap the rows. */
  single: boolean;
  /** Some key of an outermost object has a plain value. */
  plain: boolean;
}

/** Goes through the whole file, since its last object may have a key that no other has. */
async function outline(source: Source, { encoding }: Decoding): Promise<Outline> {
  const lists = new Map<string, Set<string>>();
  const follow = listFollower();
  let [outermost, plain, count, characters, start, line] = [0, false, 0, 0, 0, 1];
  const scan = jsonScanner(source.name, (token) => {
    const { kind, value, depth } = token;
    const within = follow(token);
    if (depth === (within?.depth ?? 0)) [start, line] = [token.end - 1, token.line];
    if (token.end - start > FILE_LIMITS.lineCharacters) throw tooLong(line);
    if (depth === 0 && kind === "open") outermost += token.text === "{" ? 1 : 2;
    if (depth === 1 && (kind === "string" || kind === "number" || kind === "word")) plain = true;
    if (kind !== "key" || depth !== (within?.depth ?? 0) + 1) return;
    const list = within?.list ?? TOP;
    const keys = lists.get(list) ?? new Set();
    if (keys.has(value)) return;
    // A part of a text would keep the whole piece that it was cut from in memory.
    lists.set(list, keys.add(structuredClone(value)));
    [count, characters] = [count + 1, characters + value.length];
    if (count > FILE_LIMITS.lineCells || characters > FILE_LIMITS.lineCharacters) {
      const message = `${source.name} has too many different keys by line ${token.line}. Its keys should be the names of columns.`;
      throw new Refusal("unreadable-file", message);
    }
  });
  for await (const piece of decoded(source, encoding)) scan(piece, false);
  scan("", true);
  return { lists, single: outermost === 1, plain };
}

export async function openJson(
  source: Source,
  survey: Survey,
  decoding: Decoding,
  read: ReadOptions,
  recognise: HeaderMatcher,
): Promise<Opened> {
  const { lists, single, plain } = await outline(withProgress(source, survey.bytes), decoding);
  const wrapping = new Set([...lists.keys()].map((list) => list.split(".")[0]));
  const tables = [...lists]
    .map(([name, keys]) => {
      const own = [...keys].filter((key) => name !== TOP || !single || !wrapping.has(key));
      return { name, keys: [...keys], known: own.filter(recognise).length };
    })
    // One object is a row only if it looks like one: `{"sku": […], "price": […]}` holds columns, and `{"data": […]}` rows.
    .filter(({ name, known }) => name !== TOP || !single || (plain && (known > 0 || lists.size === 1)));
  if (tables.length === 0) {
    const message = `${source.name} is JSON, but holds no list of objects. Write it as [{"id": 1, "name": "Ada"}, …], or one object a line.`;
    throw new Refusal("unreadable-file", message);
  }
  const [first] = tables;
  const lines = !single && first?.name === TOP && (first.known > 0 || tables.every(({ known }) => known === 0));
  const { table, ...chosen } = chooseTable(source.name, "list", lines && !read.sheet ? [first] : tables, read.sheet);
  // Each row is as wide as all the keys, however short its text.
  const pieceBytes = Math.ceil(2 ** 24 / Math.max(256, table.keys.length));
  const rows = (from: Source): AsyncGenerator<Row[]> =>
    parsedRows(from, decoding, jsonParser(source.name, table.name, table.keys), pieceBytes);
  return {
    ...chosen,
    header: { line: 0, cells: table.keys },
    top: await firstRows(rows(source)),
    all: () => rows(withProgress(source, survey.bytes)),
  };
}
