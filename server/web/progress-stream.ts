import { attempt } from "./identify";

const EVERY_MS = 400;

/**
 * Answers with events: `{ progress }` at a steady pace, which also keeps a proxy from giving up, and then the outcome
 * of `work`. All of it is one response, so it needs no second request to find the same server. A client that does not
 * accept events gets the outcome alone.
 */
export function streamProgress(
  request: Request,
  progress: () => unknown,
  work: (signal: AbortSignal) => Promise<unknown>,
): Response | Promise<unknown> {
  if (!request.headers.get("accept")?.includes("text/event-stream")) return work(request.signal);
  const left = new AbortController();
  const signal = AbortSignal.any([request.signal, left.signal]);
  const body = new ReadableStream<Uint8Array>({
    async start(stream) {
      const send = (event: object): void => {
        if (!left.signal.aborted) stream.enqueue(Buffer.from(`data: ${JSON.stringify(event)}\n\n`));
      };
      const timer = setInterval(() => send({ progress: progress() }), EVERY_MS);
      send(await attempt(() => work(signal)).finally(() => clearInterval(timer)));
      if (!left.signal.aborted) stream.close();
    },
    cancel: () => left.abort(),
  });
  // Whatever compresses or buffers on the way would hold the events back.
  const headers = { "content-type": "text/event-stream", "cache-control": "no-transform", "x-accel-buffering": "no" };
  return new Response(body, { headers });
}
