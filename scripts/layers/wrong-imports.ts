import { isBuiltin } from "node:module";
import { LAYERS, type Layer } from "./layers";
import { type Import, isTest, withoutExtension } from "./read-imports";

const DRIVERS = /^(pg|pg-[\w-]+|drizzle-orm)(\/|$)/;
const FRAMEWORK = /^(next|react|react-dom)(\/|$)/;

interface Place {
  layer: Layer;
  /** The layer, with the part where it has some. */
  name: string;
  /** Its position among all layers and their parts. */
  rank: number;
}

const PLACES = LAYERS.flatMap((layer) =>
  (layer.parts ?? ["**"]).map((part) => {
    const isFile = layer.path.endsWith(".ts");
    const within = isFile ? "$" : part === "." ? "/[^/]+$" : part === "**" ? "/" : `/${part}/`;
    const pattern = new RegExp(`^${layer.path.replace(/\.ts$/, "").replace("**/", "(.+/)?")}${within}`);
    return { layer, pattern, name: /^[.*]/.test(part) ? layer.path : `${layer.path}/${part}` };
  }),
).map((place, rank) => ({ ...place, rank }));

function placeOf(path: string): Place | undefined {
  return PLACES.find(({ pattern }) => pattern.test(path));
}

/** Each module's imports, by its path without an extension. */
type Graph = ReadonlyMap<string, Import[]>;

/** The chain of imports by which this one leads to I/O, or null. Types count: a `Transaction` is all it takes. */
function chainToIo(graph: Graph, { specifier, target }: Import, seen = new Set<string>()): string[] | null {
  if (target === null) return specifier && (isBuiltin(specifier) || DRIVERS.test(specifier)) ? [specifier] : null;
  if (seen.has(target)) return null;
  seen.add(target);
  for (const next of graph.get(target) ?? graph.get(`${target}/index`) ?? []) {
    const chain = chainToIo(graph, next, seen);
    if (chain) return [target, ...chain];
  }
  return null;
}

function whyWrong(graph: Graph, from: Place, imported: Import): string | null {
  const { specifier, target, typesOnly } = imported;
  if (specifier === null) return "A computed import cannot be checked.";
  const inServer = from.name.startsWith("server/");
  const inComponents = from.name.startsWith("components/");
  const io = (): string | undefined => chainToIo(graph, imported)?.join(" → ");

  const to = target === null || target === "package.json" ? null : placeOf(target);
  if (target !== null && isTest(target)) return "The product does not import its tests.";
  if (to === undefined) return "That is in no layer.";
  if (to && to.rank > from.rank) return `${to.name} comes after ${from.name}.`;
  if (inServer && specifier.startsWith("@/")) return "server/ imports itself by relative paths.";
  if (inServer && !from.layer.nextJs && (FRAMEWORK.test(specifier) || to?.layer.nextJs)) {
    return `${from.name} knows nothing of Next.js: the command runs the same code without it.`;
  }
  if (from.layer.noIo && io()) return `${from.name} does no I/O, and this leads to it: ${io()}.`;
  if (!inServer && DRIVERS.test(specifier)) return "Queries belong in server/.";

  if (!inComponents || typesOnly || (to && !to.name.startsWith("server/"))) return null;
  if (to && !to.layer.inBrowser) return `Components import only types from ${to.name}.`;
  return io() ? `Components run in the browser, and this leads to I/O: ${io()}.` : null;
}

/** One line for each import that the layers forbid, and for each file that is in none. */
export function wrongImports(files: ReadonlyMap<string, Import[]>): string[] {
  const graph: Graph = new Map([...files].map(([file, imports]) => [withoutExtension(file), imports]));
  return [...files].flatMap(([file, imports]) => {
    const from = placeOf(withoutExtension(file));
    if (!from) return `${file} is in no layer. Give its folder a place in scripts/layers/layers.ts.`;
    return imports.flatMap((imported) => {
      const why = whyWrong(graph, from, imported);
      return why ? `${file}:${imported.line} imports ${imported.specifier ?? "a module"}. ${why}` : [];
    });
  });
}
