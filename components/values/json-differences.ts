/** A place in which two JSON documents differ. A side is undefined where that document has nothing there. */
export interface JsonDifference {
  path: string;
  before?: string;
  after?: string;
}

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|[{}[\],:]|[^\s{}[\],:"]+/g;

/** Each scalar and empty container by its path, as it is spelled: `JSON.parse` would round long numbers. */
function leaves(json: string): Map<string, string> {
  const found = new Map<string, string>();
  const path: (string | number)[] = [];
  const note = (text: string): void => {
    const steps = path.map((step) => (typeof step === "number" ? `[${step}]` : `.${step.replace(/^"(\w+)"$/, "$1")}`));
    found.set(steps.join("").replace(/^\./, ""), text);
  };
  let previous = "";
  for (const [token] of json.matchAll(TOKEN)) {
    const last = path.at(-1);
    if (token === "{" || token === "[") path.push(token === "[" ? 0 : "");
    else if (token === "}" || token === "]") {
      path.pop();
      if (previous === "{" || previous === "[") note(previous + token);
    } else if (token === ",") {
      if (typeof last === "number") path[path.length - 1] = last + 1;
    } else if (typeof last === "string" && previous !== ":" && token !== ":") path[path.length - 1] = token;
    else if (token !== ":") note(token);
    previous = token;
  }
  return found;
}

/** Empty where only spacing or the order of keys differs. */
export function jsonDifferences(before: string, after: string): JsonDifference[] {
  const [was, now] = [leaves(before), leaves(after)];
  return [...new Set([...was.keys(), ...now.keys()])]
    .map((path) => ({ path, before: was.get(path), after: now.get(path) }))
    .filter((place) => place.before !== place.after);
}
