import { writeFileSync } from "node:fs";
import { planJsonSchema } from "../server/plan/parse/schema";

writeFileSync(new URL("../plan.schema.json", import.meta.url), `${JSON.stringify(planJsonSchema(), null, 2)}\n`);
