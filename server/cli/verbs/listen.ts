import { once } from "node:events";
import { createServer, type RequestListener, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { Refusal } from "../../kernel/refusal";

export interface Listening {
  port: number;
  /** As a browser on this machine would write it. */
  origin: string;
  /** Takes no more requests, and gives those under way a few seconds. */
  close(): Promise<void>;
}

const GRACE_MS = 8000;

function refusal(error: NodeJS.ErrnoException, host: string, port: number): Refusal {
  if (error.code === "EADDRINUSE") {
    return new Refusal(
      "port-taken",
      `Port ${port} is taken, perhaps by another Setwise. Stop that, or choose another with --port or PORT.`,
    );
  }
  if (error.code === "EACCES")
    return new Refusal("port-denied", `You may not listen on port ${port}. Choose one above 1023 with --port or PORT.`);
  return new Refusal(
    "invalid-host",
    `Cannot listen on ${host} (${error.code}). Give --host an address of this machine.`,
  );
}

async function close(server: Server): Promise<void> {
  const closed = once(server.close(), "close");
  const idle = setInterval(() => server.closeIdleConnections(), 100);
  const impatient = setTimeout(() => server.closeAllConnections(), GRACE_MS);
  await closed;
  clearInterval(idle);
  clearTimeout(impatient);
}

export async function listen(host: string, port: number, handle: RequestListener): Promise<Listening> {
  // An upload of a gigabyte takes longer than Node's five minutes, and a proxy must be the first to close an idle connection.
  const server = createServer({ requestTimeout: 3_600_000, keepAliveTimeout: 75_000 }, handle).listen(port, host);
  await once(server, "listening").catch((error: NodeJS.ErrnoException) => Promise.reject(refusal(error, host, port)));
  const bound = (server.address() as AddressInfo).port;
  const name = ["0.0.0.0", "::"].includes(host) ? "localhost" : host.includes(":") ? `[${host}]` : host;
  return { port: bound, origin: `http://${name}:${bound}`, close: () => close(server) };
}
