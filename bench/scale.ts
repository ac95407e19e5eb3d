import { type Bench, median, report } from "./harness";
import { measureUpdate } from "./update";

export async function scale(bench: Bench): Promise<void> {
  const perRow: [rows: number, ms: number][] = [];
  for (const rows of bench.rows ?? [1_000_000, 10_000_000])
    perRow.push([rows, median(await measureUpdate(bench, rows, "all")) / rows]);
  const [[few, small] = [0, 0], ...larger] = perRow;
  for (const [rows, ms] of larger) {
    report(
      bench,
      `time a row at ${rows.toLocaleString("en")} rows to that at ${few.toLocaleString("en")}`,
      `${(ms / small).toFixed(2)}×`,
    );
  }
}
