"use server";

import { z } from "zod";
import { findShownRun } from "@/server/audit/shown-run";
import { queueRun } from "@/server/jobs/queue";
import type { Outcome } from "@/server/kernel/refusal";
import { cancelRun, pauseRun, resumeRun } from "@/server/runs/control";
import { serveAction } from "@/server/web/action";

const CONTROLS = { pause: pauseRun, resume: resumeRun, cancel: cancelRun };

export async function controlRun(database: string, id: number, verb: keyof typeof CONTROLS): Promise<Outcome<null>> {
  return serveAction(database, "operator", async (caller) => {
    const control = CONTROLS[z.enum(["pause", "resume", "cancel"]).parse(verb)];
    const run = await control(caller, (await findShownRun(caller, id)).id);
    if (run.status === "queued") await queueRun(caller.database, run);
    return null;
  });
}
