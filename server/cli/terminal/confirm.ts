import { createInterface } from "node:readline";
import { Refusal } from "../../kernel/refusal";

/** Null where the input ends, or Ctrl-C comes, first. */
function ask(question: string): Promise<string | null> {
  const lines = createInterface({ input: process.stdin, output: process.stderr, prompt: question });
  lines.prompt();
  return new Promise((resolve) => {
    lines.once("close", () => resolve(null));
    lines.once("line", (line) => {
      resolve(line.trim());
      lines.close();
    });
  });
}

/** Returns only on a yes or, where `count` is given, on that number. */
export async function confirm(question: string, count?: number): Promise<void> {
  const answer = await ask(`${question} ${count === undefined ? "[y/N]" : "Type the number of rows to go on:"} `);
  if (answer === null || !process.stdin.isTTY) process.stderr.write("\n");
  if (answer === null)
    throw new Refusal("not-confirmed", "No answer came, so nothing was changed. In a script, add --yes.");
  if (count === undefined ? /^y(es)?$/i.test(answer) : answer.replace(/[,. ]/g, "") === String(count)) return;
  throw new Refusal("not-confirmed", `${count === undefined ? "" : `That is not ${count}. `}Nothing was changed.`);
}
