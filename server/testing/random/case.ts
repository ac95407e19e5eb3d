import { diceFor } from "./dice";
import { planStep, type RandomStep, randomSteps } from "./plan";
import { type RandomSchema, type RandomTable, randomSchema } from "./schema";
import { countsAtCommit, schemaSql } from "./schema-sql";

export interface RandomCase {
  schema: RandomSchema;
  steps: RandomStep[];
  /** Rows a batch, in the run and in its undo; 0 for one transaction. */
  batch: number;
  undoBatch: number;
  /** It is previewed first, and runs under that fingerprint. */
  previewed: boolean;
  /** The undo is undone too. */
  redone: boolean;
}

export function randomCase(seed: number): RandomCase {
  const dice = diceFor(seed);
  const schema = randomSchema(dice);
  const batch = (): number => (dice.chance(0.2) ? dice.between(1, 3) : 0);
  const [steps, size] = [randomSteps(dice, schema), batch()];
  // A rehearsal is one transaction, so it cannot show what a later step finds after the commits of earlier batches.
  const foreseeable = size === 0 || steps.length === 1 || !countsAtCommit(schema);
  return {
    schema,
    steps,
    batch: size,
    undoBatch: batch(),
    previewed: dice.chance(0.3) && foreseeable,
    redone: dice.chance(0.25),
  };
}

export function describeCase({ schema, steps, ...options }: RandomCase): string {
  return [schemaSql(schema), ...steps.map((step) => JSON.stringify(planStep(step))), JSON.stringify(options)].join(
    "\n",
  );
}

const withoutOne = <T>(items: T[]): T[][] => items.map((_, at) => items.toSpliced(at, 1));

function smallerTables(table: RandomTable): RandomTable[] {
  return [
    ...(table.partitionBy ? [{ ...table, partitionBy: null }] : []),
    ...(table.unique ? [{ ...table, unique: null }] : []),
    ...(table.keyTiming ? [{ ...table, keyTiming: "" }] : []),
    ...withoutOne(table.rows).map((rows) => ({ ...table, rows })),
  ];
}

function smallerSchemas({ tables, links, triggers }: RandomSchema): RandomSchema[] {
  const keeping = (keptTables: RandomTable[], keptLinks = links): RandomSchema => {
    const has = (name: string): boolean => keptTables.some((table) => table.name === name);
    const left = keptLinks.filter(({ child, parent }) => has(child) && has(parent));
    return {
      tables: keptTables,
      links: left,
      triggers: triggers.filter((each) =>
        "table" in each ? has(each.table) : left.some(({ name }) => name === each.link),
      ),
    };
  };
  return [
    ...withoutOne(tables).map((fewer) => keeping(fewer)),
    ...withoutOne(links).map((fewer) => keeping(tables, fewer)),
    ...withoutOne(triggers).map((fewer) => ({ tables, links, triggers: fewer })),
    ...links.flatMap((link, at) => (link.timing ? keeping(tables, links.with(at, { ...link, timing: "" })) : [])),
    ...tables.flatMap((table, at) => smallerTables(table).map((smaller) => keeping(tables.with(at, smaller)))),
  ];
}

/** Each lacks one thing. Some make no sense, such as a child without its parent. */
function smallerCases(whole: RandomCase): RandomCase[] {
  const { schema, steps } = whole;
  const fewerSetters = steps.flatMap((step, at) =>
    step.set.length > 1 ? withoutOne(step.set).map((set) => steps.with(at, { ...step, set })) : [],
  );
  return [
    ...[{ batch: 0 }, { undoBatch: 0 }, { previewed: false }, { redone: false }]
      .map((plainer) => ({ ...whole, ...plainer }))
      .filter((each) => JSON.stringify(each) !== JSON.stringify(whole)),
    ...[...(steps.length > 1 ? withoutOne(steps) : []), ...fewerSetters].map((fewer) => ({ ...whole, steps: fewer })),
    ...smallerSchemas(schema).map((smaller) => ({ ...whole, schema: smaller })),
  ];
}

/** Takes away from a case, in one pass, whatever it fails without. */
export async function shrink(whole: RandomCase, fails: (smaller: RandomCase) => Promise<boolean>): Promise<RandomCase> {
  let least = whole;
  for (let at = 0, next = smallerCases(least)[0]; next; next = smallerCases(least)[at]) {
    if (await fails(next)) least = next;
    else at++;
  }
  return least;
}
