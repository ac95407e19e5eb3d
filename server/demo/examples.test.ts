import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { currentCatalog } from "../catalog/load";
import { parsePlanText } from "../plan/parse/parse";
import { runNow } from "../runs/execute/run-now";
import { preview } from "../runs/preview";
import { planFromSql } from "../sql/pasted/plan-from-sql";
import { createTestDatabase } from "../testing/database";
import { DEMO_ROWS } from "./rows";
import { DEMO_RELATIONS, DEMO_SCHEMA } from "./schema";

const page = readFileSync(new URL("../../docs/examples.md", import.meta.url), "utf8");
const examples = page.split(/^## /m).slice(1);
const { database, caller } = await createTestDatabase(`${DEMO_SCHEMA}${DEMO_ROWS}${DEMO_RELATIONS} ANALYZE;`);

test.each(examples.map((text) => [text.split("\n")[0], text]))("the manual's example: %s", async (_title, text) => {
  const [, language, source = ""] = /```(json|sql)\n(.*?)```/s.exec(text) ?? [];
  const plan = language === "sql" ? await planFromSql(source, await currentCatalog(database)) : parsePlanText(source);
  const parameters = Object.fromEntries(
    [...text.matchAll(/--param (\w+)=(\w+)/g)].map(([, name, value]) => [name, value]),
  );
  const work = { kind: "plan", plan, parameters } as const;
  const { matched, fingerprint } = await preview(caller, work);
  const { changed } = await runNow(caller, { work, reason: "An example", options: { guard: { fingerprint } } });
  const said = /matches [\d,]+ rows and changes [\d,]+/.exec(text.toLowerCase())?.[0];
  expect(said).toBe(`matches ${matched.toLocaleString("en")} rows and changes ${changed.toLocaleString("en")}`);
});
