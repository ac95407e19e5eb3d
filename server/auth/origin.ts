import { isIP } from "node:net";
import { Refusal } from "../kernel/refusal";

function isLoopback(host: string): boolean {
  return /^(localhost|127(\.\d{1,3}){3}|\[?::1\]?)$/.test(host);
}

function listeningHost(): string {
  return (process.env.SETWISE_HOST || "127.0.0.1").toLowerCase();
}

/** The address that people type, where a reverse proxy stands in front. */
export function publicUrl(): URL | null {
  const text = process.env.SETWISE_URL;
  if (!text) return null;
  const url = URL.canParse(text) ? new URL(text) : null;
  if (url && /^https?:$/.test(url.protocol) && url.pathname === "/") return url;
  const message = `SETWISE_URL is "${text}". Give an address with no path, such as https://setwise.example.com.`;
  throw new Refusal("invalid-configuration", message);
}

/** Nobody but this machine's own users can reach the console. */
export function isLocalOnly(): boolean {
  return isLoopback(listeningHost()) && isLoopback(publicUrl()?.hostname ?? "localhost");
}

/** Any other name may be one that a foreign site has pointed at this machine. A bare IP address cannot be. */
function isOwnHost(host: string): boolean {
  const name = /^(\[[0-9a-f:.]+\]|[\w.-]+)(:\d+)?$/.exec(host)?.[1];
  if (name === undefined) return false;
  if (isLoopback(name) || name === listeningHost() || name === publicUrl()?.hostname) return true;
  return !isLoopback(listeningHost()) && isIP(name.replace(/^\[|\]$/g, "")) !== 0;
}

/** Refuses a request that is addressed to another host, or that another site's page made. */
export function requireOwnOrigin(headers: Pick<Headers, "get">): void {
  const host = headers.get("host")?.toLowerCase() ?? "";
  if (!isOwnHost(host)) {
    throw new Refusal(
      "foreign-host",
      "Setwise does not answer to this host name. If it should, set SETWISE_URL to its public address.",
    );
  }
  const origin = headers.get("origin");
  const url = publicUrl();
  const own = host === url?.host ? [url.origin] : [url?.origin, `http://${host}`, `https://${host}`];
  // An image or a script that a foreign page loads has no Origin, but browsers still say where it is from.
  const embedded = /-site$/.test(headers.get("sec-fetch-site") ?? "") && headers.get("sec-fetch-mode") !== "navigate";
  if (embedded || (origin !== null && !own.includes(origin))) {
    throw new Refusal("foreign-origin", "This request came from another site, and was refused.");
  }
}

/** Where to go after signing in: a path of the console's own, whatever the link said. */
export function ownPath(path: unknown): string {
  return typeof path === "string" && /^(\/[\w~%-][\w.~%-]*)+(\?[\x21-\x7e]*)?$/.test(path) ? path : "/";
}
