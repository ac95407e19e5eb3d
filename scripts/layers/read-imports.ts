import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { parseSync, Visitor } from "oxc-parser";

export interface Import {
  /** As it is written; null where it is computed. */
  specifier: string | null;
  /** The path that it names within the project, without an extension; null for a package. */
  target: string | null;
  /** `import type`, which leaves nothing in the bundle. */
  typesOnly: boolean;
  line: number;
}

const EXTENSION = /\.[cm]?[jt]sx?$/;

export const withoutExtension = (path: string): string => path.replace(EXTENSION, "");

export const isTest = (path: string): boolean => /\.test(\.tsx?)?$|^server\/testing\//.test(path);

/** The product's code without its tests, by each file's path from the project's root. */
export function readSources(root: string): Map<string, string> {
  const inFolders = ["server", "components", "app"]
    .filter((folder) => existsSync(join(root, folder)))
    .flatMap((folder) =>
      readdirSync(join(root, folder), { recursive: true, encoding: "utf8" }).map(
        (path) => `${folder}/${path.replaceAll("\\", "/")}`,
      ),
    );
  const paths = [...inFolders, "proxy.ts"].filter(
    (path) => EXTENSION.test(path) && !isTest(path) && existsSync(join(root, path)),
  );
  return new Map(paths.sort().map((path) => [path, readFileSync(join(root, path), "utf8")]));
}

function targetOf(file: string, specifier: string): string | null {
  const folder = specifier.startsWith("@/") ? "" : specifier.startsWith(".") ? posix.dirname(file) : null;
  return folder === null ? null : withoutExtension(posix.join(folder, specifier.replace(/^@\//, "")));
}

/** Every way to name another module: `import`, `export … from`, `import()` as a value or a type, and `require`. */
export function readImports(file: string, text: string): Import[] {
  const { program, errors } = parseSync(file, text);
  if (errors[0]) throw new Error(`${file} cannot be parsed: ${errors[0].message}`);

  const imports: Import[] = [];
  const add = (source: { start: number; value?: unknown } | null | undefined, typesOnly = false): void => {
    if (!source) return;
    const specifier = typeof source.value === "string" ? source.value : null;
    const line = text.slice(0, source.start).split("\n").length;
    imports.push({ specifier, target: specifier && targetOf(file, specifier), typesOnly, line });
  };
  new Visitor({
    ImportDeclaration: (node) => add(node.source, node.importKind === "type"),
    ExportNamedDeclaration: (node) => add(node.source, node.exportKind === "type"),
    ExportAllDeclaration: (node) => add(node.source, node.exportKind === "type"),
    ImportExpression: (node) => add(node.source),
    TSImportType: (node) => add(node.source, true),
    TSImportEqualsDeclaration: ({ moduleReference, importKind }) => {
      if (moduleReference.type === "TSExternalModuleReference") add(moduleReference.expression, importKind === "type");
    },
    CallExpression: ({ callee, arguments: [source] }) => {
      if (callee.type === "Identifier" && callee.name === "require") add(source);
    },
  }).visit(program);
  return imports;
}

/** Each source file's imports, by its path from the project's root. */
export function readProjectImports(root: string): Map<string, Import[]> {
  return new Map([...readSources(root)].map(([file, text]) => [file, readImports(file, text)]));
}
