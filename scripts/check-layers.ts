// Checks every import of the project in the current folder against the order of the layers.
import { readSources } from "./layers/read-imports";
import { wrongImports } from "./layers/wrong-imports";

const sources = readSources(process.cwd());
const faults = sources.size > 0 ? wrongImports(sources) : ["There is no code here. Run this from the project's root."];
if (faults.length > 0) console.error(faults.join("\n"));
else console.log(`The imports of ${sources.size} files keep to the layers.`);
process.exitCode = faults.length > 0 ? 1 : 0;
