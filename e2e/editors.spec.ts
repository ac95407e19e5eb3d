import type { Locator, Page } from "@playwright/test";
import { literal } from "../server/kernel/fragment";
import { expect, expectAccessible, sql, test } from "./fixtures";

type Enter = (scope: Locator, label: string, value: string) => Promise<void>;

/** By attribute, since working out every element's role and name is slow on a form of this size. */
function box(scope: Locator | Page, label: string): Locator {
  return scope.locator(`[aria-label="${label}"]`);
}

function paste(into: Locator, text: string): Promise<void> {
  return into.evaluate((element, pasted) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", pasted);
    element.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
  }, text);
}

const typed: Enter = (scope, label, value) => box(scope, label).fill(value);

function picked(search: string, option: RegExp): Enter {
  return async (scope, label) => {
    await box(scope, label).click();
    await scope.page().keyboard.type(search);
    await scope.page().getByRole("option", { name: option }).click();
  };
}

const byElement: Enter = async (scope) => {
  for (const [index, element] of ["NULL", null, 'a, "b"'].entries()) {
    await scope.getByRole("button", { name: "Element", exact: true }).click();
    if (element === null) await box(scope, `NULL for element ${index + 1}`).click();
    else await box(scope, `Element ${index + 1}`).fill(element);
  }
};

const asText: Enter = async (scope, label, value) => {
  await scope.getByRole("button", { name: "As text" }).click();
  await typed(scope, label, value);
};

/** A column, its type, a value that is easy to damage, and how a person enters it. */
const TYPES: [string, string, string, Enter][] = [
  ["flag", "boolean", "false", (scope) => scope.getByRole("radio", { name: "No" }).click()],
  ["big", "bigint", "9007199254740993", typed],
  ["exact", "numeric", "0.100000000000000000000000010", typed],
  ["ratio", "float8", "-Infinity", typed],
  ["body", "text", " two\r\nlines \\ ", (scope, label, value) => paste(box(scope, label), value)],
  ["carrier", "varchar(9)", "Road ", picked("ro", /Road/)],
  ["day", "date", "0044-03-15 BC", typed],
  ["at", "timestamptz", "2026-02-03 04:05:06.789012+05:30", typed],
  ["naive", "timestamp", "infinity", typed],
  ["clock", "time", "24:00:00", typed],
  ["span", "interval", "-1 mons +3 days", typed],
  ["wait", "interval", "90 days", (scope, label) => typed(scope, label, "90")],
  ["uid", "uuid", "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11", typed],
  ["doc", "json", '{"a": 1.0,  "a": 12345678901234567890}', typed],
  ["mood", "mood", "very happy", picked("hap", /very happy/)],
  ["tags", "text[]", '{"NULL",NULL,"a, \\"b\\""}', byElement],
  ["grid", "int[]", "[2:3][1:1]={{7},{8}}", asText],
  ["bytes", "bytea", "\\x00ff", typed],
  ["spot", "point", "(1.5,2)", typed],
  ["owner", "int REFERENCES people", "2", picked("bo", /Bo/)],
];

/** Row 0 holds every value. Row n holds all but the nth. */
async function createTable(schema: string): Promise<void> {
  const row = (id: number): string =>
    `(${id}, ${TYPES.map(([, , value], index) => literal(index + 1 === id ? null : value).text)})`;
  await sql(`
    SET search_path = ${schema};
    CREATE TYPE mood AS ENUM ('sad', 'very happy');
    CREATE TABLE people (id int PRIMARY KEY, name text);
    INSERT INTO people VALUES (1, 'Ada'), (2, 'Bo');
    CREATE TABLE things (id int PRIMARY KEY, ${TYPES.map(([name, type]) => `${name} ${type}`)});
    INSERT INTO things VALUES ${row(0)}, ${TYPES.map((_, index) => row(index + 1))}`);
}

async function addCondition(page: Page, column: string): Promise<Locator> {
  await page.locator("button", { hasText: /^\s*Condition$/ }).press("Enter");
  const search = page.getByPlaceholder("Find a column");
  await search.fill(column);
  await search.press("Enter");
  return page.locator('fieldset[aria-label^="Condition "]').last();
}

test("sets a value of every type, to the character", async ({ page, signIn, schema }) => {
  await createTable(schema);
  await sql(`INSERT INTO ${schema}.things (id) VALUES (-1)`);
  await signIn("operator");
  await page.goto(`/shop/tables/${schema}.things`);
  await page.getByRole("button", { name: "Open row -1" }).click();
  await page.getByRole("button", { name: "Change this row" }).click();
  for (const [name, , value, enter] of TYPES) {
    await box(page, `Set ${name}`).click();
    if (name === "at") {
      await box(page, "New at").fill("03/04/2026 18:30 Europe/Berlin");
      const question = page.getByRole("group", { name: /^Which day is 03\/04\/2026/ });
      await expect(question.getByRole("button")).toHaveText(["3 April 2026", "4 March 2026"]);
      await question.getByRole("button", { name: "4 March 2026" }).click();
      await expect(box(page, "New at")).toHaveValue("2026-03-04 18:30:00 Europe/Berlin");
      await expect(page.getByText("Time zone: Europe/Berlin")).toBeVisible();
    }
    await enter(box(page, name), `New ${name}`, value);
  }
  await expect(page.getByText("Time zone: UTC+05:30")).toBeVisible();
  await page.getByLabel("Reason").fill("A value of every type");
  const run = page.getByRole("button", { name: "Update 1 row" });
  await expect(run).toBeEnabled();
  await expectAccessible(page);
  await run.click();
  await expect(page).toHaveURL(/\/runs\/\d+/);
  const [entered, expected] = await sql(
    `SELECT ${TYPES.map(([name]) => name)} FROM ${schema}.things WHERE id <= 0 ORDER BY id`,
  );
  expect(entered).toEqual(expected);
});

test("filters on a value of every type, and on a pasted column", async ({ page, signIn, schema }) => {
  await createTable(schema);
  await signIn("viewer");
  await page.goto(`/shop/tables/${schema}.things?show=id`);
  await page.getByRole("button", { name: "Filter", exact: true }).click();

  const list = await addCondition(page, "id");
  await box(list, "Test of id").selectOption("in");
  // Too many for an address, so the tab has to keep them through the reload.
  await paste(box(list, "Values for id"), ["id", ...Array.from({ length: 3000 }, (_, id) => id)].join("\r\n"));
  await expect(list.getByText("1 cannot be read as integer: “id”")).toBeVisible();
  await list.getByRole("button", { name: "Remove", exact: true }).first().click();
  await expect(list.getByText("2,979 of 3,000 values match no row: “21”, “22”")).toBeVisible();
  await expectAccessible(page);
  await page.reload();
  await expect(page.getByText("21 rows match")).toBeVisible();
  await page.getByRole("button", { name: "Clear filter" }).click();

  await page.getByRole("button", { name: "Filter", exact: true }).click();
  for (const [name, , value, enter] of TYPES) {
    const condition = await addCondition(page, name);
    await box(condition, `Test of ${name}`).selectOption("eq");
    await enter(condition, `Value for ${name}`, value);
  }
  // Each condition keeps out one row that no other does.
  await expect(page.getByText("1 row matches")).toBeVisible();
  await expect(page.getByRole("button", { name: "Open row 0" })).toBeVisible();
});
