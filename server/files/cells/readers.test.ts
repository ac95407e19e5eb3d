import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { mended } from "./garbled";
import { cellContext, NO_VALUE } from "./reader";
import { columnReader } from "./readers";

const type = (name, family, more = {}) => ({ name, family, base: name, sized: name, modifier: -1, ...more });
const TEXT = type("text", "text");
const INTEGER = type("int8", "number");
const NUMERIC = type("numeric", "number");
const DATE = type("date", "date");
const BOOLEAN = type("bool", "boolean");
const listOf = (element) => type(`_${element.name}`, "array", { element });
const encoding = { name: "UTF8", findLacking: () => -1 };

/** What the cell gives, and after a space each sign and remark that it leaves. */
function read(columnType, cell, { answers = {}, style = undefined, kind = undefined, note = undefined, ...use } = {}) {
  const reader = columnReader({ type: columnType, audited: true }, { format: kind ? "xlsx" : "csv", encoding, ...use });
  const context = cellContext(style, answers);
  const value = reader.read({ line: 2, cells: [cell], kinds: [kind], notes: [note] }, 0, context);
  const text = value === NO_VALUE ? "(NULL)" : value === null ? "(empty)" : (value.fault && "(problem)") || value;
  const signs = [...new Set(context.signs)].filter((sign) => !sign.includes(" "));
  return [text, ...signs, ...context.remarks.keys()].join(" ");
}

describe("a number", () => {
  test.each([
    [
      "1299",
      ["1.299,-", "1.299,- €", "€ 1.299,–", "1299,--", "Fr. 1'299.—", "1,299.-", "1.299.-", "1 299:-", "1.299,="],
    ],
    ["-1299", ["-1.299,-", "(1.299,- €)", "1299-", "−1299", "$-1299", "-$1299", "($1299)", "\u200e-1299"]],
    ["-12.50", ["12,50-", "12.50-", "12,50- €"]],
    ["0", ["$-", " $-   ", "$ -", " -   € ", "£–", " -   ", "CHF -", "0,-"]],
    ["(problem) footnote", ["120¹", "120 ²", "120*", "120†", "120[1]", "120 (a)", "120①", "$120¹", "120¹ €", "120⁽¹⁾"]],
    ["(problem) percentText", ["5%", "5,5 %", "%5", "-0.5％", "(5%)"]],
    ["(problem) missingNumber", ["-", "n/a", "NA", "None", "—", "."]],
    ["(problem) error", ["#N/A", "#DIV/0!", "#WERT!", "#####", "Err:502"]],
    ["(problem)", ["1½", "1¹2", "¹", "12,5,-", "$", "5 kg", "--5", "∞", "50¢"]],
    ["(NULL) nullWord", ["NULL", "null", "Null", "\\N", " (null) "]],
    ["-0.50 bare-cents", ["-,50"]],
    ["123", ['="123"']],
  ])("gives %s", (wanted, cells) => {
    expect(cells.map((cell) => `${cell} ${read(NUMERIC, cell)}`)).toEqual(cells.map((cell) => `${cell} ${wanted}`));
  });

  test.each([
    ["120¹", { answers: { footnotes: "drop" } }, "120 footnote"],
    ["5,5 %", { answers: { percent: "fraction" } }, "0.055 percentText"],
    ["-120%", { answers: { percent: "fraction" } }, "-1.20 percentText"],
    ["5.5%", { answers: { percent: "number" } }, "5.5 percentText"],
    ["0.07", { kind: "number", note: { percent: true } }, "0.07 percentCell"],
    ["0.07", { kind: "number", note: { percent: true }, answers: { percent: "number" } }, "7 percentCell"],
    ["n/a", { answers: { noValue: "zero" } }, "0 missingNumber"],
    ["n/a", { answers: { noValue: "empty" } }, "(empty) missingNumber"],
    ["NaN", {}, "NaN nonFinite"],
    ["-inf", { answers: { nonFinite: "null" } }, "(NULL) nonFinite"],
    ["12 €", { answers: { currency: "EUR" } }, "12"],
    ["$12", { answers: { currency: "EUR" } }, "(problem)"],
    ["12", { kind: "number", note: { currency: "$" }, answers: { currency: "EUR" } }, "(problem)"],
    ["0", { kind: "number", note: { calculated: "never" }, answers: { formulas: "empty" } }, "(empty) uncalculated"],
    ["", { kind: "error", note: { calculated: "never" }, answers: { formulas: "saved" } }, "(problem) unsaved"],
    ["#N/A", { kind: "error", answers: { errors: "null" } }, "(NULL) error"],
    ["#N/A", { kind: "error", answers: { errors: "written" } }, "(problem) error"],
    ["5", { kind: "number", note: { merged: "down" }, answers: { merged: "once" } }, "(empty) merged"],
    ["0.30000000000000004", { kind: "exact" }, "0.30000000000000004"],
    ["1.250", { kind: "exact", style: "comma" }, "1.250"],
  ])("%s with %j gives %s", (cell, given, wanted) => expect(read(NUMERIC, cell, given)).toBe(wanted));
});

test.each([
  "8.94410012345679E+018",
  "8,9441E+18",
  "8.9441e+18",
  "8.9441E18",
  "1E+100",
  "1.23E+08",
  "9.007199254740993e+15",
])("the id %s has lost digits", (cell) => {
  expect(
    [TEXT, NUMERIC].map((each) =>
      read(each, cell, { identifies: true, style: cell.includes(",") ? "comma" : "point" }),
    ),
  ).toEqual(["(problem)", "(problem)"]);
  expect(read(TEXT, cell)).toBe(`${cell} exponent`);
});

describe("text", () => {
  test("stays as it is where it is a word that people use", () => {
    const cells = [
      "Null",
      "NA",
      "N/A",
      "None",
      "Nan",
      "-",
      "#1",
      "#FF0000",
      "#AD",
      "#sale!",
      "12E34",
      "1E5",
      "=1+1",
      "###",
    ];
    expect(cells.map((cell) => read(TEXT, cell, { identifies: true }))).toEqual(cells);
  });

  test.each([
    ["nullInText", ["NULL", "null", "\\N", "NaN", "<NA>"]],
    [
      "errorInText",
      ["#N/A", "#NV", "#Н/Д", "#¡VALOR!", "#¿NOMBRE?", "#ДЕЛ/0!", "#NENÍ_K_DISPOZICI", "#SAKNAS!", "#Δ/Υ", "#####"],
    ],
    ["likeError", ["#GWERTH!", "#溢出!"]],
  ])("raises %s", (concern, cells) => {
    expect(cells.map((cell) => read(TEXT, cell))).toEqual(cells.map((cell) => `${cell} ${concern}`));
  });

  test.each([
    ['="00123"', {}, "00123"],
    ['="a ""b"""', {}, 'a "b"'],
    [`'="00123"`, {}, '="00123" guarded'],
    ['="00123"', { format: "xlsx" }, '="00123"'],
    ["NULL", { answers: { noValue: "null" } }, "(NULL) nullInText"],
    ["1310100", { kind: "number", note: { shown: "01310-100" } }, "01310-100 code"],
    ["1310100", { kind: "number", note: { shown: "01310-100" }, answers: { formats: "stored" } }, "1310100 code"],
    ["0.07", { kind: "number", note: { percent: true } }, "7% percentInText"],
    ["fÃ¼r", {}, "fÃ¼r garbled"],
    ["fÃ¼r", { answers: { garbled: "mend" } }, "für garbled"],
    ["f\ufffdr", {}, "f\ufffdr letters-lost"],
  ])("%s with %j gives %s", (cell, given, wanted) => expect(read(TEXT, cell, given)).toBe(wanted));
});

describe("garbled letters", () => {
  const misread = (text, page) =>
    [...Buffer.from(text)]
      .map((byte) => iconv.decode(Buffer.of(byte), page).replace("\ufffd", String.fromCharCode(byte)))
      .join("");

  test.each(["windows-1252", "latin1", "windows-1250", "windows-1251", "macintosh", "cp437", "cp850"])(
    "of %s are mended",
    (page) => {
      const texts = [
        "Möbel für alle",
        "MÜLLER",
        "it’s 5 €",
        "Wałęsa",
        "Привет, я тут",
        "Ελλάδα",
        "東京都",
        "ok 😀",
        "Nguyễn",
      ];
      expect(texts.map((text) => mended(misread(text, page)))).toEqual(texts);
      expect(mended(misread(misread("für", page), page))).toBe("für");
    },
  );

  test("are mended beside sound ones, and where a space has been changed", () => {
    expect(["NESCAFÉ® fÃ¼r", "voilÃ  tout", "Ã\u00a0 la"].map(mended)).toEqual(["NESCAFÉ® für", "voilà tout", "à la"]);
  });

  test("are not seen in sound text", () => {
    const texts =
      `SÃO PAULO|NÃO|„Fuß“|“CAFÉ”|ÉTÉ\u00a0!|PÄŤ|DĹŽKA|ÚŽASNÝ|VÝŠKA|Těšín|Nguyễn|3×½|”HYVÄ”|Её|Відень|«ВСЁ»|Рівне|Сімферополь|Сёмин
      |İĞDIR|Âge|√2 ≈ 1,41|Åland…|«Ñandú»|l’Étoile|–é|“État”|—Ángel|Þórður|┌──┐|ÎNTÂI|PĂŞUNE|ČÍŠNÍK|томсон|NESTLÉ™|NESCAFÉ®|IRMÃ DULCE|Ελλάδα`.split(
        /\s*\|/,
      );
    expect(texts.map(mended)).toEqual(texts);
  });
});

test("Excel's words for true and false are known, and the other types' words for no value", () => {
  const pairs =
    "VERO FALSO VERDADEIRO FALSO PRAWDA FAŁSZ PRAVDA NEPRAVDA IGAZ HAMIS TOSI EPÄTOSI SANT FALSKT SANN USANN SAND FALSK DOĞRU YANLIŞ ИСТИНА ЛОЖЬ ΑΛΗΘΗΣ ΨΕΥΔΗΣ";
  expect(
    pairs
      .split(" ")
      .map((word) => read(BOOLEAN, word))
      .join(""),
  ).toBe("tf".repeat(12));
  expect([read(DATE, "\\N"), read(DATE, "NaT"), read(INTEGER, "NaN")]).toEqual([
    "(NULL) nullWord",
    "(problem) missing",
    "(problem) missingNumber",
  ]);
  expect(read(type("state", "enum", { labels: ["none", "null"] }), "NULL")).toBe("null");
  expect(read(type("jsonb", "json"), "null")).toBe("null");
});

test("a string in a JSON file stays one in a JSON column, unless it holds a document", () => {
  const cells = ["123", "word", '{"a": 1}'].map((cell) => read(type("jsonb", "json"), cell, { format: "json" }));
  expect(cells).toEqual(['"123"', '"word"', '{"a": 1}']);
});

test.each([
  [TEXT, "red, blue", {}, "{red,blue} list"],
  [TEXT, "red; light blue;", {}, '{red,"light blue"} list'],
  [TEXT, "red\r\nblue", {}, "{red,blue} list"],
  [TEXT, '"a; b", NULL, 5" nail', {}, '{"a; b","NULL","5\\" nail"} list'],
  [TEXT, "red", {}, "{red}"],
  [TEXT, "{a,b c}", {}, "{a,b c}"],
  [TEXT, '["a, b", null, "\\u00e9"]', {}, '{"a, b",NULL,"é"}'],
  [TEXT, "['a', \"it's\"]", {}, `{a,"it's"}`],
  [TEXT, "[]", {}, "{}"],
  [TEXT, '[["a"]]', {}, "(problem)"],
  [TEXT, "Doe, J; Roe, R", {}, "(problem) unclearList"],
  [TEXT, "Doe, J; Roe, R", { list: ";" }, '{"Doe, J","Roe, R"} unclearList'],
  [TEXT, "Doe, J", { list: "none" }, '{"Doe, J"} list'],
  [INTEGER, "38, 40,42", {}, "{38,40,42} list"],
  [INTEGER, "1,234", {}, "(problem) unclearList"],
  [INTEGER, "1,000, 2,000", {}, "(problem)"],
  [INTEGER, "100 200 300", {}, "(problem)"],
  [NUMERIC, "[1,5, 2,5]", {}, "(problem)"],
  [INTEGER, "1, two", {}, "(problem) list"],
  [INTEGER, "[9007199254740993]", {}, "{9007199254740993}"],
  [NUMERIC, "1,5", {}, "(problem) unclearList"],
  [NUMERIC, "1,5; 2,25", {}, "{1.5,2.25} list"],
  [DATE, "25.04.2026 | 2026-05-01", {}, "{2026-04-25,2026-05-01} list"],
])("a list: %#", (element, cell, answers, wanted) => expect(read(listOf(element), cell, { answers })).toBe(wanted));

test("a time keeps its zone or is a problem, a parent's name may be NULL, and a long code gives its digits", () => {
  expect(["18:30 GMT+2", "18:30+02"].map((cell) => read(type("timetz", "time"), cell))).toEqual([
    "18:30+2",
    "18:30+02",
  ]);
  expect(
    ["18:30+02", "6:30 PM CET", "6:30 PM", "18:30Z", "18:30+00"].map((cell) => read(type("time", "time"), cell)),
  ).toEqual(["(problem)", "(problem)", "6:30 PM", "18:30Z", "18:30+00"]);
  expect(read(INTEGER, "NULL", { byName: true })).toBe("(NULL) nullWord");
  const short = type("varchar", "text", { modifier: 12 });
  expect(read(short, "1310100", { kind: "number", note: { shown: "01310-100" } })).toBe("01310100 longCode");
  expect(read(NUMERIC, "20 150", { note: { pieces: true } })).toBe("(problem)");
});
