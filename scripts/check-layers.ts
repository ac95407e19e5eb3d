// Checks every import of the project in the current folder against the order of the layers.
import { readImports, readSources } from "./layers/read-imports";
import { wrongImports } from "./layers/wrong-imports";

const files = new Map([...readSources(process.cwd())].map(([file, text]) => [file, readImports(file, text)]));
const faults = files.size > 0 ? wrongImports(files) : ["There is no code here. Run this from the project's root."];
if (faults.length > 0) console.error(faults.join("\n"));
else console.log(`The imports of ${files.size} files keep to the layers.`);
process.exitCode = faults.length > 0 ? 1 : 0;
