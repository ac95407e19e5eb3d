import type { Concern } from "./concerns";

const set = (text: string): Set<string> => new Set(text.split(/\s+/));

const isDigit = (code: number): boolean => code >= 48 && code <= 57;

/** It starts and ends with a digit, which is the quickest way to tell that it is no word. */
export function inDigits(cell: string): boolean {
  return isDigit(cell.charCodeAt(0)) && isDigit(cell.charCodeAt(cell.length - 1));
}

/** As dumps and database clients write it. Text keeps `Null`, which is a surname. */
const NULLS = set("NULL null \\N (null) (NULL) <null> <NULL> [null] [NULL]");
/** As data tools write it. Text keeps `NA`, which is Namibia, and `None`, which is often an answer. */
const LEAKED = set("NaN nan NaT <NA> undefined");
const MISSING = set("na n/a n.a. n.a n/d k.a. none nil nan nat <na> undefined missing - -- --- – — − ? . .. …");

/** Excel's errors in the languages that translate them, without `#`, `!` and `?`. */
const ERRORS = set(`
  N/A NV N/D N/B I/T E/E SAKNAS PUUTTUU HIÁNYZIK YOK ÝOK BRAK NENÍ_K_DISPOZICI NEDOSTUPNÝ HAITUMAKI Н/Д Б/Б Δ/Υ ԿԻՌ/ՉԷ
  VALUE WERT VALEUR VALOR VALORE VALOARE WAARDE VÆRDI VERDI VÄRDEFEL ARVO ARG HODNOTA ÉRTÉK DEĞER BALIOA NILAI VLERA
  VRIJEDNOST VREDNOST VREDN ЗНАЧ ЗНАЧЕННЯ СТОЙНОСТ ΤΙΜΗ
  REF BEZUG RIF VERW REFERENCE REFERENS VIITTAUS ADR ODKAZ HIV BAŞV ERREF SKLIC ССЫЛКА ПОСИЛАННЯ РЕФ ΑΝΑΦ
  NAME NOM NOMBRE NOME NUME NAAM NAVN NAMN NIMI NAZWA NÁZEV NÁZOV NAZIV NÉV AD IZENA NAMA IME ИМЯ ИМЕ ΟΝΟΜΑ
  NUM NÚM N¡NUM ZAHL GETAL NUMMER OGILTIGT LUKU LICZBA ČÍSLO SZÁM SAYI BROJ ЧИСЛО ΑΡΙΘ
  NULL NUL NULO NULLA LEEG SKÄRNING TYHJÄ ZERO NEPLATNÝ BOŞ ПУСТО ΚΕΝΟ DELING.DOOR.0 DĚLENÍ_NULOU DELENIENULOU ZÉRÓOSZTÓ
  SPILL ÜBERLAUF EPARS PROPAGATION DESBORDAMIENTO DESPEJAR TRANSPOSIÇÃO ESPANSIONE OVERLOOP OVERLOPEN ROZLANIE ПЕРЕНОС
  CALC KALK GETTING_DATA BUSY BLOCKED CONNECT FIELD UNKNOWN EXTERNAL PYTHON ERROR`);
/** Only "not available" is written with no mark at its end, so `#AD` and `#SALE` are hashtags. */
const UNMARKED = /^(?:.+\/.+|NV|YOK|ÝOK|BRAK|HIÁNYZIK|NENÍ_K_DISPOZICI|NEDOSTUPNÝ|HAITUMAKI|GETTING_DATA)$/;

/** `#####` is a column too narrow for its number, and `Err:502` is LibreOffice's. */
function errorWord(text: string): "errorInText" | "likeError" | null {
  if (/^(?:#{4,}|Err:5\d\d|#N\/A (?:N\/A|Invalid \w+|Field Not Applicable))$/.test(text)) return "errorInText";
  const [, word, mark] = /^#[¡¿]?([^\p{Ll}\s#!?]+) ?([!?]?)$/u.exec(text) ?? [];
  if (word === undefined || (!mark && !UNMARKED.test(word))) return null;
  if (ERRORS.has(word) || (mark && word.endsWith("/0"))) return "errorInText";
  return mark && /^\p{L}[\p{L}\p{M}_.’]+$/u.test(word) ? "likeError" : null;
}

/** By the code of a text's first character. It spares most cells the look-up. */
export const MAY_BE_WORD = Array.from(
  { length: 128 },
  (_, code) => code <= 32 || ["#", "Err:", ...NULLS, ...LEAKED].some((word) => word.charCodeAt(0) === code),
);

/** What a cell of a text column raises, if it is a word that may be no value. */
export function wordInText(text: string): Concern | null {
  if (text.startsWith("#") || text.startsWith("Err:")) return errorWord(text);
  return text.length <= 9 && (NULLS.has(text) || LEAKED.has(text)) ? "nullInText" : null;
}

/** The same for any other column, where the word is not also a value. */
export function wordForNothing(text: string): "error" | "nullWord" | "missing" | null {
  if (errorWord(text)) return "error";
  const lower = text.toLowerCase();
  return NULLS.has(text) || NULLS.has(lower) ? "nullWord" : MISSING.has(lower) ? "missing" : null;
}

const TRUE = `true t yes y on 1 1.0 ja wahr oui vrai sí si sì sim vero verdadero verdadeiro waar sand sann sant tosi kyllä
  prawda tak pravda ano áno igaz igen doğru evet adevărat da egiazkoa cert benar tiesa patiess tõene točno да истина істина так
  вярно αληθες αληθές αληθησ αληθης αληθής ναι はい 是 真 참 예 ✓ ✔ ☑`;
const FALSE = `false f no n off 0 0.0 nein falsch non faux não falso nee onwaar falsk falskt usann nei nej epätosi ei fałsz nie
  nepravda ne hamis nem yanlış yanliş hayır hayir fals nu faltsua salah klaidinga aplams väär netočno нет ложь хибність ні невярно
  ψευδες ψευδές ψευδης ψευδής όχι いいえ 否 假 偽 거짓 아니오 ✗ ✘ ☐`;

/** In lower case, with Excel's words in the languages that translate them. */
export const BOOLEANS = new Map([
  ...[...set(TRUE)].map((word): [string, string] => [word, "t"]),
  ...[...set(FALSE)].map((word): [string, string] => [word, "f"]),
]);

/** A line's first cell, where it says that the line adds up others. */
export const TOTAL = new RegExp(
  `(?:^|[\\s(-])(?:${`(?:grand ?|sub-? ?|sous-)?tota(?:ls?|l[eit]|al|ux|is|les) (?:zwischen|gesamt|end)?summe (?:ins)?gesamt(?:ergebnis|betrag)?
    ergebnis (?:eind|sub)totaal sum summa somme somma soma suma razem ogółem celkem spolu összesen yhteensä i.alt toplam ukupno skupaj
    łącznie overall [Σ∑] итого? всего разом общо σύνολο [合小総总總][計计] 합계 총계 소계`
    .replaceAll(" ?", "\\s?")
    .split(/\s+/)
    .join("|")})(?:$|[\\s:.()])`,
  "iu",
);
