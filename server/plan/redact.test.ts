import { expect, test } from "vitest";
import { updating } from "../testing/work";
import { redactWork } from "./redact";

test("with no catalog to say which columns are secret, no value is kept", () => {
  const where = { all: [{ column: "pin", op: "eq", value: "old-secret" }, { formula: "code = 'other-secret'" }] };
  const { work, redacted } = redactWork(updating("people", where, "token", "new-secret"), null);
  expect(redacted).toBe(true);
  expect(JSON.stringify(work)).toContain('"column":"token"');
  expect(JSON.stringify(work)).not.toContain("secret");
});
