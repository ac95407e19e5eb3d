import { Readable } from "node:stream";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import type { Survey } from "../../db/types/upload";
import { ENCODINGS } from "../../plan/import-options";
import { readFile } from "../../testing/read-file";
import { openFile } from "./layout";

const saved = (name: string, encoding: string): Buffer => iconv.encode(`id;name\r\n1;Ada\r\n2;${name}\r\n`, encoding);
const each = (names: Record<string, string>): string[][] =>
  Object.entries(names).flatMap(([encoding, list]) => list.split("|").map((name) => [encoding, name]));

test.each(
  each({
    "windows-1252":
      "Crème brûlée à 5 €|São João|Søren Kjær|Niccolò|València|Guðrún|Tõnu|Brontë|men’s kid’s O’Brien|20°C, 5 m²|in\u00a0stock",
    "windows-1250": "Vojtěch Němec|Łukasz Wałęsa|Jiří Dvořák|Ľubomír Kráľ|Timişoara, Brăila|Kovačić",
    "windows-1251": "Иван Петров",
    "windows-1253": "Γιώργος Παπαδόπουλος",
    "windows-1254": "Ayşe Yılmaz Çağdaş",
    "windows-1255": "שלום עולם ישראל",
    "windows-1256": "محمد عبد الله",
    "windows-1257": "Jānis Bērziņš",
    cp850: "José Muñoz, Málaga|Jürgen Schäfer",
    cp852: "Łukasz Wałęsa",
    cp857: "Ayşe Yılmaz Çağdaş",
    cp866: "Иван Петров",
    cp737: "Γιώργος Παπαδόπουλος",
    "iso-8859-2": "Tomáš Beneš, Žižkov",
    "iso-8859-5": "Юлия Смирнова",
    "koi8-r": "Иван Петров",
    macintosh: "Hélène Lefèvre, François",
    shift_jis: "山田太郎|ソフトウェア表",
    gb18030: "北京市 王小明",
    big5: "台北市 陳大文",
    "euc-kr": "서울 김민준",
  }),
)("%s is told from %s, with a warning", async (encoding, name) => {
  const { rows, question } = await readFile(saved(name, encoding));
  expect([rows[1]?.cells[1], question?.state]).toEqual([name, "guessed"]);
});

test.each(each({ "windows-1250": "Győr|Gdańsk|Petrović|Constanţa|Kočka", "windows-1251": "Да" }))(
  "%s is taken or asked about for %s, and the answer is kept",
  async (encoding, name) => {
    const { question } = await readFile(saved(name, encoding));
    expect(question?.value ?? encoding).toBe(encoding);
    expect(question?.choices).toContainEqual(expect.objectContaining({ value: encoding, gives: [name] }));
    if (!question?.state) expect(question?.message).toMatch(new RegExp(`Line 3 has .*"${name}" in`));
    const answered = await readFile(saved(name, encoding), { encoding: encoding as "windows-1250" });
    expect([answered.rows[1]?.cells[1], answered.question?.state]).toEqual([name, "answered"]);
  },
);

test("a warning names the line and the rivals, and shows the word only beside it", async () => {
  const { question } = await readFile(saved("Crème", "windows-1252"));
  expect(question).toMatchObject({ value: "windows-1252", cells: [{ line: 3, text: "Crème" }] });
  expect(question?.choices).toContainEqual({
    value: "windows-1250",
    label: ENCODINGS["windows-1250"],
    gives: ["Crčme"],
  });
  expect(question?.message).toMatch(/line 3.*Windows-1250/);
  expect(JSON.stringify([question?.message, question?.choices.map(({ label }) => label)])).not.toMatch(/Cr.me/);
});

test("one word late in a long file tells two code pages apart", async () => {
  const { rows, question } = await readFile(saved(`${"Müller\r\n3;".repeat(9000)}Vojtěch Dvořák`, "windows-1250"));
  expect(question?.cells).toContainEqual({ line: 9003, text: "Vojtěch" });
  expect(rows.at(-1)?.cells[1]).toBe("Vojtěch Dvořák");
});

test.each([
  ["Zoë Müller", saved("Zoë Müller", "utf-8"), "utf-8"],
  ["山田", saved("山田", "utf-8"), "utf-8"],
  ["Bo", Buffer.from("\ufeffid;name\n1;Ada\n2;Bo"), "utf-8"],
  ["Zoë", saved("Zoë", "utf-16"), "utf-16le"],
  ["SPÓŁKA", saved("SPÓŁKA", "windows-1250"), "windows-1250"],
])(
  "where the step names a code page and the file reads as Unicode, %s is kept whole, with a warning",
  async (name, content, value) => {
    const { headers, rows, question } = await readFile(content, { encoding: "windows-1250" });
    expect([headers[0], rows[1]?.cells[1]]).toEqual(["id", name]);
    expect(question).toMatchObject({ state: "guessed", value });
  },
);

test("every encoding that a step may name can be read", () => {
  expect(Object.keys(ENCODINGS).filter((encoding) => !iconv.encodingExists(encoding))).toEqual([]);
});

test("a survey that points at no words still opens its file", async () => {
  const bytes = saved("Zoë", "windows-1252");
  const survey: Survey = {
    sha256: "",
    bytes: bytes.length,
    format: "csv",
    encodings: [{ encoding: "windows-1252" }],
    validUtf8: false,
  };
  const file = await openFile({ name: "in", chunks: () => Readable.from([bytes]) }, survey, {}, () => false);
  expect([file.sample[1]?.cells[1], file.question?.state]).toEqual(["Zoë", "guessed"]);
});
