import { lookup } from "node:dns";
import http from "node:http";
import https from "node:https";
import { BlockList, isIP, type LookupFunction } from "node:net";

const TIMEOUT_MS = 10_000;

/** Cloud machines keep their credentials at link-local addresses, and no receiver lives at one. */
const LINK_LOCAL = new BlockList();
LINK_LOCAL.addSubnet("169.254.0.0", 16);
LINK_LOCAL.addSubnet("fe80::", 10, "ipv6");

/** False for a name, which is checked when it is looked up. */
export function isLinkLocal(host: string): boolean {
  const address = host.replace(/^\[|\]$/g, "");
  const family = isIP(address);
  return family !== 0 && LINK_LOCAL.check(address, family === 6 ? "ipv6" : "ipv4");
}

const checkedLookup: LookupFunction = (host, options, done) => {
  lookup(host, options, (error, found, family) => {
    const addresses = typeof found === "string" ? [found] : (found ?? []).map((each) => each.address);
    const refused = addresses.some(isLinkLocal) ? Object.assign(new Error(), { code: "LINK_LOCAL" }) : null;
    done(error ?? refused, found, family);
  });
};

const CAUSES = new Map([
  ["ABORT_ERR", `No answer within ${TIMEOUT_MS / 1000} seconds`],
  ["ECONNREFUSED", "The connection was refused"],
  ["ECONNRESET", "The connection was cut"],
  ["ENOTFOUND", "The host name is unknown"],
  ["LINK_LOCAL", "The host has a link-local address"],
]);

/** It follows no redirect and reads no body, so the log cannot be used to read from another service. */
export function post(
  url: string,
  message: { headers: Record<string, string>; body: string },
): Promise<{ ok: boolean; outcome: string }> {
  return new Promise((resolve) => {
    const options = {
      method: "POST",
      headers: message.headers,
      lookup: checkedLookup,
      signal: AbortSignal.timeout(TIMEOUT_MS),
    };
    const target = new URL(url);
    const request = (target.protocol === "https:" ? https : http).request(target, options, (response) => {
      const status = response.statusCode ?? 0;
      resolve({ ok: status >= 200 && status < 300, outcome: `HTTP ${status}` });
      response.destroy();
    });
    // The code only: the message may quote the address, which may be a secret.
    request.on("error", ({ code = "unknown" }: NodeJS.ErrnoException) => {
      resolve({ ok: false, outcome: CAUSES.get(code) ?? `It could not be sent (${code})` });
    });
    request.end(message.body);
  });
}
