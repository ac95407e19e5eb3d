import type { Question, Survey } from "../../db/types/upload";
import { ENCODINGS, type Encoding } from "../../plan/import-options";
import { readsBetterIn } from "./code-page";
import { type Decoding, decode } from "./decode";
import { lineBreaks } from "./line-limits";
import type { Source } from "./source";

interface Telling {
  line: number;
  bytes: Buffer;
}

const isUnicode = (encoding: Encoding): boolean => encoding.startsWith("utf");

/** Reads the words that the survey points at, the most telling first. */
async function tellingWords(source: Source, { telling = [] }: Survey): Promise<Telling[]> {
  const words = telling.map(([start, end]) => ({ start, end, line: 1, bytes: Buffer.alloc(0) }));
  const last = Math.max(0, ...words.map(({ end }) => end));
  let [offset, line, afterReturn] = [0, 1, false];
  for await (const chunk of last > 0 ? source.chunks() : []) {
    const text = chunk.toString("latin1", 0, last - offset);
    if (afterReturn && text.startsWith("\n")) line--;
    for (const word of words.filter(({ start, end }) => end > offset && start < offset + chunk.length)) {
      const from = Math.max(0, word.start - offset);
      word.line = line + lineBreaks(text.slice(0, from));
      word.bytes = Buffer.concat([word.bytes, chunk.subarray(from, word.end - offset)]);
    }
    [offset, line, afterReturn] = [offset + chunk.length, line + lineBreaks(text), text.endsWith("\r")];
    if (offset >= last) break;
  }
  return words;
}

/** Jsonb, in which a question is stored, holds no half of a pair. */
const shown = ({ bytes }: Telling, encoding: Encoding): string => decode(bytes, encoding).slice(0, 40).toWellFormed();

function question(
  words: Telling[],
  encodings: Encoding[],
  rest: Pick<Question, "message" | "state" | "value">,
): Question {
  const [first = "utf-8"] = encodings;
  const inOrder = words.toSorted((a, b) => a.line - b.line);
  return {
    option: "encoding",
    ...rest,
    cells: inOrder.map((word) => ({ line: word.line, text: shown(word, first) })),
    choices: [...new Set(encodings)].map((value) => ({
      value,
      label: ENCODINGS[value],
      gives: inOrder.map((word) => shown(word, value)),
    })),
  };
}

/** A recipe names the code page of an earlier file, and this one may have been saved as Unicode since. */
function unicodeAfterAll(name: string, survey: Survey, words: Telling[], found: Encoding, given: Encoding): Question {
  const marked = found !== "utf-8" || words[0]?.bytes.toString("hex", 0, 3) === "efbbbf";
  const byChance =
    !marked &&
    readsBetterIn(
      given,
      words.map(({ bytes }) => bytes),
    );
  const keep = found === "utf-8" && (!survey.validUtf8 || byChance);
  const evidence = marked ? "is marked as" : `reads on line ${words[0]?.line} as`;
  const message = `The step names the encoding ${ENCODINGS[given]}, but ${name} ${evidence} ${ENCODINGS[found]}.`;
  return question(words, keep ? [given, found] : [found], { message, state: "guessed", value: keep ? given : found });
}

async function encodingQuestion(source: Source, survey: Survey, given?: Encoding): Promise<Question | null> {
  const likely = survey.encodings.map(({ encoding }) => encoding);
  const [found = "utf-8"] = likely;
  if (!given && isUnicode(found)) return null;
  const { name } = source;
  const words = await tellingWords(source, survey);
  const all = [...likely, ...(survey.rivals ?? [])];
  if (given) {
    const contradicted = found === "utf-8" ? words.length > 0 : isUnicode(found);
    if (contradicted && !isUnicode(given)) return unicodeAfterAll(name, survey, words, found, given);
    const message = isUnicode(found) ? `The encoding of ${name} is given.` : `${name} is not marked with its encoding.`;
    return question(words, [given, ...all], { message, state: "answered", value: given });
  }
  const [word] = words;
  if (likely.length > 1) {
    const readings = word && all.map((each) => `"${shown(word, each)}" in ${ENCODINGS[each]}`).join(", ");
    const message = `${name} is not Unicode, and its text does not show which encoding it has.`;
    return question(words, all, { message: word ? `${message} Line ${word.line} has ${readings}.` : message });
  }
  // A warning is kept with the run, and the word may be from a column that its readers may not see.
  const rivals = all.slice(1).map((each) => ENCODINGS[each]);
  const message =
    `${name} is not Unicode, so check its letters${word ? `, as on line ${word.line}` : ""}.` +
    (rivals.length > 0 ? ` They would be others in ${rivals.join(" or ")}.` : "");
  return question(words, all, { message, state: "guessed", value: found });
}

/** The encoding in which a text file is read, and the doubt about it. */
export async function chooseEncoding(
  source: Source,
  survey: Survey,
  given: Encoding | undefined,
): Promise<Decoding & { question: Question | null }> {
  const asked = await encodingQuestion(source, survey, given);
  const encoding = (asked?.value as Encoding | undefined) ?? survey.encodings[0]?.encoding ?? "utf-8";
  return { encoding, strict: encoding === "utf-8" ? !survey.validUtf8 : !isUnicode(encoding), question: asked };
}
