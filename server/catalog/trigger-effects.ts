import type { Column, TriggerEffects } from "./types";

export interface SourceRow {
  oid: number;
  name: string;
  source: string | null;
}

/** `argument` is the first that the trigger gives its function. */
export type EffectsReader = (trigger: { function: number; argument: string }, columns: Column[]) => TriggerEffects;

const NAME = String.raw`(?:"[^"]+"|[\p{L}\p{N}_$]+)`;
const WRITE = new RegExp(
  String.raw`\b(?:insert\s+into|merge\s+into|delete\s+from|truncate(?:\s+table)?|(?<!\b(?:for|do|key)\s+)update)\s+(?:only\s+)?(?!set\b)((?:${NAME}\.)?${NAME})`,
  "giu",
);
const CALL = new RegExp(String.raw`(${NAME})\s*\(`, "gu");
const SET_LIST = /\bset\b([^;]*?)(?:\bwhere\b|;|$)/gi;
const SET_TARGET = new RegExp(String.raw`(?:^|,)[\s(]*(${NAME})(?=[^=;]*=)`, "gu");
const ROW_FIELD = new RegExp(String.raw`\b(?:new|old)\s*\.\s*(${NAME})`, "giu");
const ASSIGNMENT = new RegExp(
  String.raw`(?:(?:;|\b(?:begin|then|else|loop))\s*new\s*\.\s*(${NAME})\s*:?=|\binto\s+new\s*\.\s*(${NAME}))`,
  "giu",
);
/** Any condition but one on the kind of event. */
const CONDITION = /(?<!\bend\s+)\b(?:if|elsif|case)\b(?![\s(]*tg_op\s*(?:=|<>|!=)\s*'\w+'[\s)]*then)/i;

/** Functions in C that write only the column which their first argument names. */
const STAMPERS = /^(?:moddatetime|insert_username|tsvector_update_trigger(?:_column)?)$/;
const HARMLESS = /^(?:suppress_redundant_updates_trigger|autoinc|lo_manage)$/;

const identifier = (word = ""): string => (word.startsWith('"') ? word.slice(1, -1) : word.toLowerCase());

function codeOf({ source }: SourceRow): string {
  return (source ?? "").replace(/--.*|\/\*[\s\S]*?\*\/|\braise\b[^;]*/gi, "");
}

function ownColumns(code: string, columns: Column[]): Pick<TriggerEffects, "assigns" | "stamps"> {
  const assigned = [...code.matchAll(ASSIGNMENT)].map((match) => identifier(match[1] ?? match[2]));
  const mentioned = [...code.matchAll(ROW_FIELD)].map((match) => identifier(match[1]));
  const times = (names: string[], { name }: Column): number => names.filter((each) => each === name).length;
  const assigns = columns.filter((column) => times(assigned, column) > 0);
  // Under a condition, only a time is taken for a stamp. Anything else may be a rule about this row's values.
  const stamps = assigns.filter(
    (column) =>
      times(assigned, column) === times(mentioned, column) &&
      (column.type.family === "timestamp" || !CONDITION.test(code)),
  );
  return { assigns: assigns.map(({ name }) => name), stamps: stamps.map(({ name }) => name) };
}

export function effectsReader(sources: SourceRow[]): EffectsReader {
  const byOid = new Map(sources.map((row) => [row.oid, row]));
  const byName = new Map<string, SourceRow[]>();
  for (const row of sources) byName.set(row.name, [...(byName.get(row.name) ?? []), row]);
  const known = new Map<SourceRow, Omit<TriggerEffects, "assigns" | "stamps">>();

  const throughCalls = (start: SourceRow): Omit<TriggerEffects, "assigns" | "stamps"> => {
    const reached = new Set([start]);
    for (const row of reached) {
      for (const [, called] of codeOf(row).matchAll(CALL))
        for (const next of byName.get(identifier(called)) ?? []) reached.add(next);
    }
    const code = [...reached].map(codeOf).join(";\n");
    const unread = [...reached].some(
      ({ name, source }) => source === null && !STAMPERS.test(name) && !HARMLESS.test(name),
    );
    return {
      writes: [...new Set([...code.matchAll(WRITE)].map((match) => (match[1] ?? "").replaceAll('"', "")))],
      updates: [...code.matchAll(SET_LIST)].flatMap(([, list = ""]) =>
        [...list.matchAll(SET_TARGET)].map(([, column]) => identifier(column)),
      ),
      opaque: unread || /\bexecute\b/i.test(code),
      unlinksLargeObjects: start.name === "lo_manage" || /\blo_unlink\b/i.test(code),
    };
  };

  return (trigger, columns) => {
    const row = byOid.get(trigger.function) ?? { oid: trigger.function, name: "", source: null };
    const effects = known.get(row) ?? throughCalls(row);
    known.set(row, effects);
    const stamped = [trigger.argument];
    return {
      ...effects,
      ...(STAMPERS.test(row.name) ? { assigns: stamped, stamps: stamped } : ownColumns(codeOf(row), columns)),
    };
  };
}
