import { useRouter } from "next/navigation";
import { savePlanLink } from "@/app/[database]/tables/[table]/change/actions";
import type { Problem } from "@/server/kernel/refusal";
import type { Plan } from "@/server/plan/types";
import { stepTable } from "@/server/plan/walk";
import { callAction } from "./api";
import { useConsole } from "./console";
import { paths } from "./paths";

/** Opens a plan of any length in the builder of this database or, with `target`, of another. */
export function useOpenInBuilder(): (plan: Plan, target?: string) => Promise<Problem | null> {
  const { database } = useConsole();
  const router = useRouter();
  return async (plan, target) => {
    const [first] = plan.steps;
    if (!first) return { code: "invalid-plan", message: "The plan has no step." };
    const link = await callAction(() => savePlanLink(database, plan, target));
    if (!link.ok) return link.problem;
    router.push(`${paths.change(target ?? database, stepTable(first))}?${link.value.key}=${link.value.value}`);
    return null;
  };
}
