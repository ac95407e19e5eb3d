import { z } from "zod";
import type { Batching, RunOptions } from "../db/types/run";
import { runOptions } from "../inputs/run";
import { Refusal } from "../kernel/refusal";
import { parseWork } from "../plan/parse/parse-work";
import { parseOrRefuse } from "../plan/parse/request";
import type { Work } from "../plan/work";

const previewRequest = z.strictObject({
  work: z.unknown(),
  rehearse: z.boolean().optional(),
  offset: z.int().min(0).optional(),
  limit: z.int().min(1).max(200).optional(),
});

const batchingRequest = z.strictObject({ work: z.unknown(), batching: runOptions.shape.batching.unwrap() });

const runRequest = z.strictObject({
  work: z.unknown(),
  reason: z.string(),
  idempotencyKey: z.string().min(8).max(200),
  options: runOptions,
  startAt: z.iso.datetime({ offset: true }).optional(),
  total: z.int().min(0).optional(),
});

/** What the browser sends to start a run. */
export type RunRequest = Omit<z.infer<typeof runRequest>, "work" | "options"> & { work: Work; options: RunOptions };

export type PreviewRequest = Omit<z.infer<typeof previewRequest>, "work"> & { work: Work };

function readBody(request: Request): Promise<unknown> {
  return request.json().catch(() => {
    throw new Refusal("invalid-request", "The request is not JSON, or is larger than a plan may be.");
  });
}

export async function readPreviewRequest(request: Request): Promise<PreviewRequest> {
  const { work, ...options } = parseOrRefuse(previewRequest, await readBody(request));
  return { ...options, work: parseWork(work) };
}

export async function readBatchingRequest(request: Request): Promise<{ work: Work; batching: Batching }> {
  const { work, batching } = parseOrRefuse(batchingRequest, await readBody(request));
  return { work: parseWork(work), batching };
}

export function parseRunRequest(input: unknown): Omit<RunRequest, "startAt"> & { startAt?: Date } {
  const { work, startAt, ...rest } = parseOrRefuse(runRequest, input);
  return { ...rest, work: parseWork(work), startAt: startAt === undefined ? undefined : new Date(startAt) };
}
