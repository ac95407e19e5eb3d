import { z } from "zod";
import type { Work } from "../work";
import { planWork, undoWork } from "../work";
import { parsePlan } from "./parse";
import { parseOrRefuse } from "./request";

export function parseWork(input: unknown): Work {
  const work = parseOrRefuse(z.discriminatedUnion("kind", [planWork, undoWork]), input);
  return work.kind === "plan" ? { ...work, plan: parsePlan(work.plan) } : work;
}
