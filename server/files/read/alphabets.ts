import type { Encoding } from "../../plan/import-options";

export interface Alphabet {
  /** Those beyond ASCII, the commonest first. */
  letters: string;
  latin: boolean;
  /** Matches at a letter of a word in lower case that stands where the language seldom has it. */
  misplaced: RegExp;
  /** Matches a word whose ASCII letters are spelt as the language seldom does. */
  foreign?: RegExp;
  /** Few files are in it. */
  rare?: boolean;
}

/** In `misplaced`, V stands for a vowel and C for an ASCII consonant. */
function alphabet(letters: string, misplaced = "$^", foreign?: RegExp): Alphabet {
  const pattern = misplaced.replaceAll("V", "[aeiouyà-æè-ïò-öø-ýąęěůőűăıāēīūėįų]").replaceAll("C", "[b-df-hj-np-tv-z]");
  return { letters, latin: /\p{sc=Latin}/u.test(letters), misplaced: new RegExp(pattern, "y"), foreign };
}

const rare = (language: Alphabet): Alphabet => ({ ...language, rare: true });

const GERMAN = alphabet("üäöß", "(?<!V)ß|[üäö][aio]|(?<=[aouy])[üäö]");
const ESTONIAN = rare(alphabet("äõüöšž", "õ$|(?<=VC+)õC+$", /[cqwxyz]/));

const WESTERN = [
  alphabet(
    "éèàêçôîâùûëïœ",
    "è(?!C{1,3}u?e|s$)|[àù].|ç(?![aouû])|ê(?![cflmnpqtv])|[âîôû](?!C)|(?<!V)[ëï]|œ(?!il|u|no)",
    /sz|cs|k|w/,
  ),
  GERMAN,
  alphabet("óíáéñúü", "ñ(?!V)|(?<=C)ñ|ü(?![eiéí])"),
  alphabet("ãçéáíóõêúâôà", "ã(?![eos]|$)|(?<=[bcgpvz])ã$|õ(?!e)|ç(?![aouãõáúâô])|à(?![sq]|$)|ê(?![mnst]|$)", /[kwy]/),
  alphabet("àèùòìé", "[àèùòì].|(?<=[aeo])[èòì]", /[kwy]/),
  alphabet("óéíàçèòïúü", "[àèò](?!u|ix)V|(?<=[aeo])[àèò]|(?<=i)è$|(?<!V)ï", /[kwz]|(?<!n)y/),
  alphabet("äåöé", "(?<=V)å|å[aiou]"),
  alphabet("øåæé", "(?<=V)[øåæ]|[øåæ](?!y|isk|e$|er$|ern)V", /[qwz]/),
  alphabet("ëéïèöü", "(?<!V)[ëï]|è(?!C{1,2}e)"),
  rare(alphabet("áíóöúéðþæý", "(?<![fgr]|V)ð|þ(?![jrv]|V)|(?<=V)þ|(?<=V)[æý]|[æý]V", /[cqwz]/)),
  rare(alphabet("ëç", "ç(?!V)")),
  // The Slavic names that the Western code pages can spell.
  rare(alphabet("áíšýéžúó")),
  ESTONIAN,
];

const CENTRAL = [
  alphabet("łęążóśćńź", "[ńśćź]V|(?<![b-df-hj-np-tw-zółżśi])[ąę]", /[qvx]/),
  alphabet("íáěéřýžčšůúňťďóö", "(?<![bdfmnptv])ě|^ů|[ňťď][ei]|(?<=C)řC|čs", /[qw]/),
  alphabet("áíýčéžšúľťôóňäďĺŕ", "[ňťď][ei]|(?<=V)[ĺŕ]|[ĺŕ](?!C)|čs", /[qw]/),
  alphabet("áéőöóíüűú"),
  alphabet("ăşţîâ", "(?<=[aeo])ă|ăo", /[kqwy]/),
  alphabet("čćšžđ", "čs", /[qwxy]/),
  GERMAN,
];

const TURKISH = [alphabet("ıüşçğöİâî", "(?<!V)ğ|(?<=[aeiouıöü])ı|ı[aeiou]", /[qwx]/)];

const BALTIC = [
  alphabet("šėųįžūąčę", "(?<!^)[ųįąę](?=V)|(?<=[aeou])[ėąę]", /[qwx]/),
  alphabet("āēīšūņļžķģč", "(?<=[aeiou])[āēīū]", /[qwxy]/),
  ESTONIAN,
];

const CYRILLIC = [
  alphabet("оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфёъ", "(?<=^|[аеиоуыэюяьъ])[ыьъ]|(?<=[бвгджзклмнпрстфхцчшщ])[йэ]"),
  alphabet("оаніивертскдлумпязьбгчхйцжюїшєщфґ", "(?<=^|[аеиіоуюяь])[иь]|(?<=[бвгджзклмнпрстфхцчшщ])[йї]"),
  alphabet("аиоенртсвклдмпујзгбчцшћъжхњљђфџќѓ"),
];

const GREEK = [alphabet("αοιετνσρκπςμυληάίόέήγωδύχθώφβξζψϊ", "ς.|(?<=[άίόέήύώ].*)[άίόέήύώ]")];
const HEBREW = [alphabet("יוהלארתבמשנםעדקחכפןסגטצזךףץ", "[םןךףץ][א-ת]|[מנכצ]$")];
const ARABIC = [alphabet("اليمنورتبةعدهفقكأسحجىإشصطخذضزثئءغظآؤ", "[ةى][ء-ي]")];
const THAI = [alphabet("านรอกเงม่ยว้ลดทิัสตีะหบคปไแขพจชใุโ็ืูำึถผ์ศณซธภญษฟฐ", "^[ะ-ฺ็-์]|[เ-ไ](?![ก-ฮ])")];

/** The single-byte code pages that are detected, each with how often it is met beside the others. */
export const CODE_PAGES: [encoding: Encoding, weight: number, alphabets: Alphabet[]][] = [
  ["windows-1252", 40, WESTERN],
  ["windows-1250", 2, CENTRAL],
  ["windows-1254", 1, TURKISH],
  ["windows-1257", 1, BALTIC],
  ["windows-1251", 2, CYRILLIC],
  ["windows-1253", 1, GREEK],
  ["windows-1255", 1, HEBREW],
  ["windows-1256", 1, ARABIC],
  ["windows-874", 1, THAI],
  ["cp850", 0.5, WESTERN],
  ["macintosh", 0.3, WESTERN],
  ["iso-8859-2", 0.3, CENTRAL],
  ["iso-8859-15", 0.2, WESTERN],
  ["cp437", 0.1, WESTERN],
  ["cp852", 0.1, CENTRAL],
  ["cp866", 0.1, CYRILLIC],
  ["koi8-r", 0.05, CYRILLIC],
  ["iso-8859-7", 0.05, GREEK],
  ["cp858", 0.03, WESTERN],
  ["cp857", 0.03, TURKISH],
  ["cp865", 0.02, WESTERN],
  ["cp737", 0.02, GREEK],
  ["cp775", 0.02, BALTIC],
  ["cp862", 0.02, HEBREW],
  ["koi8-u", 0.02, CYRILLIC],
  ["iso-8859-5", 0.02, CYRILLIC],
  ["iso-8859-6", 0.02, ARABIC],
  ["iso-8859-4", 0.01, BALTIC],
];

const JAPANESE =
  "日本人大中山田東京都府県市区町村川木子高小上下井藤佐鈴野原松林橋森島崎阪名古屋神戸横浜北海道福岡太郎花一二三会社株式" +
  "商品番号価格数量年月円部長店新生電気業工事学国内出入金時間前後住所氏渡辺伊加吉美語在庫注文";

const SIMPLIFIED =
  "的一是不了在人有我他这中大来上国个到说们为子和地出道也时年得要下以生会自家学对可里后小心多天能好都成发作用方行前所本" +
  "面公高三明文京北海广州深圳南西东市省区县山江王李张刘陈杨黄赵吴周伟芳娜敏静丽强军华名称价格数量产品司限电新金号部门测试";

const TRADITIONAL =
  "的一是不了在人有我他這中大來上國個到說們為子和地出道也時年得要下以生會自家學對可裡後小心多天能好都成發作用方行前所本" +
  "面公高三明文台臺北灣雄香港南西東市區縣山王李張劉陳楊黃林吳蔡志美婷偉華名稱價格數量產品司限電新金號部門測試";

const KOREAN =
  "이다의는에하을가고지한로기서사은도를대정리자수시인어일있나아해국적전부구제주상스보으원장성동신과화그들라연공소경만여우" +
  "김박최강조윤임민영진현준철희미호재선용문울산광천회품명격량번름안녕세요학교관생개업마비유위치무계중오";

/** For each East Asian code page: its commonest characters, and the codes of those in everyday use. */
export const SCRIPTS: [encoding: Encoding, commonest: string, everyday: [from: number, to: number]][] = [
  ["shift_jis", JAPANESE, [0x889f, 0x9872]],
  ["euc-jp", JAPANESE, [0xb0a1, 0xcfd3]],
  ["gb18030", SIMPLIFIED, [0xb0a1, 0xd7f9]],
  ["big5", TRADITIONAL, [0xa440, 0xc67e]],
  ["euc-kr", KOREAN, [0xb0a1, 0xc8fe]],
];
