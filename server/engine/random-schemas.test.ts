import { expect, test } from "vitest";
import { createTestDatabase, type TestDatabase } from "../testing/database";
import { describeCase, randomCase, shrink } from "../testing/random/case";
import { type Endings, tryCase } from "../testing/random/trial";

const FIRST = Number(process.env.RANDOM_SEED ?? 1);
const CASES = Number(process.env.RANDOM_CASES ?? 100);

/** Dropped tables slow a database's catalog down, so each takes this many cases. */
const CASES_A_DATABASE = 50;

const ended: Endings[] = [];
const reason = (error) => String(error.message).split(":")[0];

async function report(db: TestDatabase, project: string, seed: number, error: Error): Promise<Error> {
  let failure = error;
  const least = await shrink(randomCase(seed), async (smaller) => {
    const other = await tryCase(db, smaller).then(
      () => null,
      (thrown) => thrown,
    );
    if (other && reason(other) === reason(error)) failure = other;
    return failure === other;
  });
  const again = `RANDOM_SEED=${seed} RANDOM_CASES=1 npx vitest run --project ${project} server/engine/random-schemas`;
  failure.message += `\n\nSeed ${seed}, shrunk:\n${describeCase(least)}\n\nTo repeat it: ${again}\n`;
  return failure;
}

let db: TestDatabase;

test.for(Array.from({ length: CASES }, (_, at) => FIRST + at))(
  "seed %i: the run does what plain SQL does and its undo brings the start back, or they refuse",
  async (seed, { task }) => {
    if (!db || (seed - FIRST) % CASES_A_DATABASE === 0) db = await createTestDatabase();
    try {
      ended.push(await tryCase(db, randomCase(seed)));
    } catch (error) {
      throw await report(db, task.file.projectName, seed, error);
    }
  },
);

test.skipIf(CASES < 100)("refusing is no way to pass", () => {
  const endings = ended.flatMap((each) => Object.entries(each).map(([stage, ending]) => `${stage} ${ending}`));
  const count = (start) => endings.filter((ending) => ending.startsWith(start)).length;
  if (process.env.RANDOM_CASES)
    console.info(
      [...new Set(endings)]
        .map((ending) => `${ending}: ${count(ending)}`)
        .sort()
        .join("\n"),
    );
  expect(count("run done") / CASES).toBeGreaterThan(0.5);
  expect(count("run done") / (count("run done") + count("run refused"))).toBeGreaterThan(0.88);
  expect(count("run went through") / CASES).toBeLessThan(0.03);
  expect(count("undo done") / count("undo")).toBeGreaterThan(0.94);
  expect(count("redo done") / count("redo")).toBeGreaterThan(0.75);
});
