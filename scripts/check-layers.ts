// Checks every import of the project in the current folder against the order of the layers.
import { readProjectImports } from "./layers/read-imports";
import { wrongImports } from "./layers/wrong-imports";

const files = readProjectImports(process.cwd());
const faults = files.size > 0 ? wrongImports(files) : ["There is no code here. Run this from the project's root."];
if (faults.length > 0) console.error(faults.join("\n"));
else console.log(`The imports of ${files.size} files keep to the layers.`);
process.exitCode = faults.length > 0 ? 1 : 0;
