import type { Encoding } from "../../plan/import-options";

/** For each single-byte code page, its languages' letters beyond ASCII, the commonest first. */
export const ALPHABETS: [encoding: Encoding, latin: boolean, languages: string[]][] = [
  [
    "windows-1252",
    true,
    ["éèàêçôîâùûëïœ", "üäöß", "óíáéñúü", "ãçéáíóõêúâôà", "àèùòìé", "äåöé", "øåæé", "ëéïèöü", "áíóöúéðþæý"],
  ],
  ["windows-1250", true, ["łęążóśćńź", "íáěéřýžčšůúňťďó", "áíýčéžšúľťôóňäď", "éáöóőíüúű", "ăîşţâ", "čšžćđ"]],
  ["windows-1254", true, ["ıüşçğöİâî"]],
  ["windows-1257", true, ["šėųįžūąčę", "āēīšūņļžķģč", "äõüöš"]],
  ["windows-1251", false, ["оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфёъ", "оаніивертскдлумпязьбгчхйцжюїшєщфґ"]],
  ["windows-1253", false, ["αοιετνσρκπςμυληάίόέήγωδύχθώφβξζψϊ"]],
  ["windows-1255", false, ["יוהלארתבמשנםעדקחכפןסגטצזךףץ"]],
  ["windows-1256", false, ["اليمنورتبةعدهفقكأسحجىإشصطخذضزثئءغظآؤ"]],
  ["windows-874", false, ["านรอกเงม่ยว้ลดทิัสตีะหบคปไแขพจชใุโ็ืูำึถผ์ศณซธภญษฟฐ"]],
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
