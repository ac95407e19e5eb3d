import { useRouter } from "next/navigation";
import { useRef, useState } from "react";
import { runWork } from "@/app/[database]/tables/[table]/change/actions";
import { callAction } from "@/components/client/api";
import { useConsole } from "@/components/client/console";
import { paths } from "@/components/client/paths";
import type { Problem } from "@/server/kernel/refusal";
import type { RunRequest } from "@/server/runs/parse-request";

/** `randomUUID` is missing on plain HTTP. */
function newKey(): string {
  return Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) => byte.toString(16).padStart(2, "0")).join("");
}

interface Runner {
  busy: boolean;
  /** Leads on to the run's page, or answers with why not. */
  run: (request: Omit<RunRequest, "idempotencyKey">) => Promise<Problem | null>;
}

/** The same work keeps its key until its run is known to have failed, so a retry after a lost answer changes nothing twice. */
export function useRun(): Runner {
  const { database } = useConsole();
  const router = useRouter();
  const [busy, setBusy] = useState(false);
  const attempt = useRef<{ work: string; key: string }>(null);

  const run: Runner["run"] = async (request) => {
    const work = JSON.stringify(request.work);
    const earlier = attempt.current?.work === work ? attempt.current : null;
    const { key } = earlier ?? { key: newKey() };
    attempt.current = { work, key };
    setBusy(true);
    // Through JSON, as its preview went: an action would also carry fields that are `undefined`.
    const outcome = await callAction(() =>
      runWork(database, { ...request, work: JSON.parse(work), idempotencyKey: key }),
    );
    if (outcome.ok && (outcome.value.status !== "failed" || outcome.value.changed > 0 || !outcome.value.problem)) {
      router.push(paths.run(database, outcome.value.id));
      return null;
    }
    if (outcome.ok) {
      attempt.current = null;
      // That was the earlier attempt's failure, and this one has yet to be made.
      if (earlier) return run(request);
    }
    setBusy(false);
    return outcome.ok ? outcome.value.problem : outcome.problem;
  };
  return { busy, run };
}
