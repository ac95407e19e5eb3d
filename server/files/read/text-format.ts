import type { Survey } from "../../db/types/upload";
import { Refusal } from "../../kernel/refusal";
import { ENCODINGS, type Encoding } from "../../plan/import-options";

export const SAVE_AGAIN = "Open it in Excel and save it as .xlsx or CSV.";

const FIRST_KEY = /^(?:\[\s*)?\{\s*(?:"[^"\n]*"\s*:|\}\s*(?:[{\]]|,\s*\{|$))|^\[\s*(?:\]\s*$|\[\s*["\d-])/;
/** Some programs put a line of JSON above a CSV's header. */
const JSON_TITLE = /^\{[^\r\n]*\}[ \t,;]*[\r\n]+[^\s{},\]\p{Cc}]/u;
const PAGE_START =
  /^<(?:!doctype\s+html|html|head|body|meta|title|style|link|script|table|div|center|h[1-6]|p|br|form)[\s/>]/i;

function markupFormat(name: string, head: string): "html" | "xml" | "csv" {
  // Headers such as `<id>,<title>` and `<b>id</b>;name`.
  if (/^<[^<>\n]*>(?:[^<>\n]*<\/\w+>)?[,;\t|]\s*[^\s<]|^<\w[^<>\n]*>[,;|]</.test(head) && !/<t[dr][\s>]/i.test(head))
    return "csv";
  if (/<(?:\w+:)?Workbook\s/.test(head) && head.includes("urn:schemas-microsoft-com:office:spreadsheet")) return "xml";
  const root = head.slice(Math.max(0, head.search(/<(?:[a-z]|!doctype)/i)));
  const declared = head.startsWith("<?xml");
  if (
    declared
      ? /^<(?:!doctype\s+)?html[\s>]|^<table[^<]*<(?:t[rh]|tbody|col|caption)/i.test(root)
      : PAGE_START.test(root) || /<table[\s>]/i.test(head)
  )
    return "html";
  if (!declared && !/\.(xml|xls)$/i.test(name) && !/^<[^<>]+>\s*<[a-z]/i.test(root)) return "csv";
  throw new Refusal("unreadable-file", `${name} is XML, but not a workbook of Excel 2003. ${SAVE_AGAIN}`);
}

/** What kind of text a file is, by how it starts. Its name only helps, since exports are often misnamed. */
export function textFormat(name: string, start: string): Exclude<Survey["format"], "xlsx"> {
  const head = start.trimStart();
  if (/\.(json|jsonl|ndjson)$/i.test(name) && /^(?:[[{#]|\/[/*]|```)/.test(head)) return "json";
  if (FIRST_KEY.test(head) && !JSON_TITLE.test(head)) return "json";
  if (/^(?:MIME-Version|From): /i.test(head) && /^Content-Type: multipart\/related/im.test(head)) {
    throw new Refusal("unreadable-file", `${name} is a web page in a single file (MHTML). ${SAVE_AGAIN}`);
  }
  if (/^ID;P[^\r\n]*[\r\n]+[BCFOP];/.test(head)) {
    throw new Refusal("unreadable-file", `${name} is a sheet in the old SYLK format. ${SAVE_AGAIN}`);
  }
  return /^<[a-z!?]/i.test(head) ? markupFormat(name, head) : "csv";
}

/** The code page that a web page or XML names at its start, taken as a browser takes it. */
export function declaredEncoding(head: string): Encoding | undefined {
  if (!head.trimStart().startsWith("<")) return undefined;
  const label = /<(?:meta|\?xml)[^<>]{0,200}(?:charset|encoding)\s?=\s?["']?([\w-]+)/i.exec(head)?.[1];
  try {
    const name = new TextDecoder(label).encoding.replace("gbk", "gb18030").replace("ibm", "cp");
    return name in ENCODINGS && !name.startsWith("utf") ? (name as Encoding) : undefined;
  } catch {
    // An unknown name is no worse than none.
    return undefined;
  }
}
