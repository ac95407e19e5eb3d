import { once } from "node:events";
import { type AddressInfo, createConnection, createServer } from "node:net";

/** Listens for a moment. It throws as `listen` would, and for port 0 gives one that is free. */
export async function tryPort(port = 0, host = "127.0.0.1"): Promise<number> {
  const server = createServer().listen(port, host);
  await once(server, "listening");
  const address = server.address() as AddressInfo;
  await once(server.close(), "close");
  return address.port;
}

export function isListening(port: number, host = "127.0.0.1"): Promise<boolean> {
  const socket = createConnection(port, host);
  return once(socket, "connect")
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}
