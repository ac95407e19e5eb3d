import { Refusal } from "../kernel/refusal";

const URL_FORM =
  /^postgres(?:ql)?:\/\/(?:([^:/?]*)(?::([^/]*))?@)?(\[[^\]]*\]|[^:/?]*)(?::([^/?]*))?(?:\/([^?]*))?(?:\?(.*))?$/s;
const KEYWORD = /\s*(\w+)\s*=\s*(?:'((?:[^'\\]|\\.)*)'|(\S*))\s*/gy;

/** Never quotes the string, which holds the password. */
export function invalidString(why: string): Refusal {
  return new Refusal("invalid-database-url", `The connection string is not valid: ${why}`);
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw invalidString("a % in it has to be written %25.");
  }
}

/** Reads both of libpq's forms: a URL, and `keyword=value` pairs. */
export function connectionKeywords(text: string): Map<string, string> {
  const url = URL_FORM.exec(text.trim());
  if (url) {
    const [, user, password, host = "", port, dbname, query] = url;
    const parts = Object.entries({ user, password, host: host.replace(/^\[|\]$/g, ""), port, dbname });
    const parameters = (query ?? "").split("&").map((pair) => pair.split(/=(.*)/s));
    // `sslmode:require` has no value, and must not pass for a keyword that is not set.
    const bare = parameters.flatMap(([key, value]) => (key && value === undefined ? [[key, ""] as const] : []));
    const given = [...parts, ...parameters].flatMap(([key, value]) =>
      key && value ? [[decoded(key), decoded(value)] as const] : [],
    );
    return new Map([...bare, ...given]);
  }
  const pairs = [...text.matchAll(KEYWORD)];
  if (pairs.length === 0 || pairs.map(([whole]) => whole).join("") !== text) {
    throw invalidString("it should look like postgres://user:password@host:5432/database.");
  }
  return new Map(pairs.map(([, key = "", quoted, bare = ""]) => [key, quoted?.replace(/\\(.)/g, "$1") ?? bare]));
}
