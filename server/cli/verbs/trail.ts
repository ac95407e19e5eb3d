import { eraseRow } from "../../audit/retention/erase";
import { countOldValues, dropOldValues } from "../../audit/retention/retention";
import { verifyTrail } from "../../audit/verify";
import { counted } from "../../kernel/counted";
import { type GlobalOptions, withCaller } from "../connect/chosen-database";
import { confirm } from "../terminal/confirm";
import type { VerbOutput } from "../terminal/output";

export function verifyVerb(flags: GlobalOptions & { head?: string }): Promise<VerbOutput> {
  return withCaller(flags, async (caller) => {
    const found = await verifyTrail(caller, { head: flags.head });
    if (found.firstBreak) {
      const { message } = found.firstBreak;
      return {
        json: { error: { code: "trail-broken", message }, ...found },
        text: `The audit trail is broken. ${message}`,
        failed: true,
      };
    }
    const head = found.head ? `\nHead: ${found.head}\nKeep it elsewhere, and check against it later with --head.` : "";
    return { json: { ...found }, text: `The audit trail is intact. It covers ${counted(found.runs, "run")}.${head}` };
  });
}

export function pruneVerb(flags: GlobalOptions & { olderThan: number; yes?: boolean }): Promise<VerbOutput> {
  return withCaller(flags, async (caller) => {
    const old = await countOldValues(caller, flags.olderThan);
    if (!flags.yes && old.runs > 0) {
      await confirm(
        `Drop the values of ${counted(old.rows, "row")} in ${counted(old.runs, "run")}? Those runs can then never be undone.`,
      );
    }
    const dropped = await dropOldValues(caller, flags.olderThan);
    const kept =
      dropped.broken.length > 0
        ? `\nKept as evidence, since they do not verify: runs ${dropped.broken.join(", ")}.`
        : "";
    return {
      json: { ...dropped, broken: dropped.broken.map(String) },
      text: `Dropped the values of ${counted(dropped.rows, "row")} in ${counted(dropped.runs, "run")}.${kept}`,
    };
  });
}

export function eraseVerb(
  name: string,
  key: string[],
  flags: GlobalOptions & { reason: string; plans?: boolean; yes?: boolean },
): Promise<VerbOutput> {
  const [first = "", rest] = name.split(/\.(.*)/s);
  const table = rest === undefined ? { schema: "public", name: first } : { schema: first, name: rest };
  return withCaller(flags, async (caller) => {
    if (!flags.yes) await confirm("Erase this row's values from the journal? Its changes can then never be undone.");
    const erased = await eraseRow(caller, { table, key, reason: flags.reason, plans: flags.plans });
    return {
      json: { ...erased, runs: erased.runs.map(String) },
      text: `Erased the row's values from ${counted(erased.runs.length, "run")}.`,
    };
  });
}
