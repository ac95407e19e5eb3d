import { createHash, generateKeyPairSync, randomUUID, sign } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";

export interface OidcProvider {
  /** The settings that point Setwise at it. */
  env: Record<string, string>;
  /** The ID token's claims for whoever signs in next, over the usual ones. */
  claims: Record<string, unknown>;
  stop(): Promise<void>;
}

const CLIENT = { id: "setwise", secret: "client-secret" };

/** An OpenID Connect provider on loopback that asks nothing. It checks the client's secret and PKCE. */
export async function startOidcProvider(): Promise<OidcProvider> {
  const keys = generateKeyPairSync("ec", { namedCurve: "P-256" });
  const grants = new Map<string, URLSearchParams>();
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const issuer = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const provider: OidcProvider = {
    env: { SETWISE_OIDC_ISSUER: issuer, SETWISE_OIDC_CLIENT_ID: CLIENT.id, SETWISE_OIDC_CLIENT_SECRET: CLIENT.secret },
    claims: {},
    stop: async () => {
      server.close().closeAllConnections();
    },
  };

  const idToken = (nonce: string | null): string => {
    const iat = Math.floor(Date.now() / 1000);
    const claims = {
      iss: issuer,
      aud: CLIENT.id,
      iat,
      exp: iat + 300,
      nonce,
      email_verified: true,
      ...provider.claims,
    };
    const body = [{ alg: "ES256", kid: "1" }, claims]
      .map((part) => Buffer.from(JSON.stringify(part)).toString("base64url"))
      .join(".");
    return `${body}.${sign("sha256", Buffer.from(body), { key: keys.privateKey, dsaEncoding: "ieee-p1363" }).toString("base64url")}`;
  };

  server.on("request", async (request, response) => {
    const { pathname, searchParams } = new URL(request.url ?? "", issuer);
    const json = (value: object, status = 200): void =>
      void response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(value));
    if (pathname === "/keys") return json({ keys: [{ ...keys.publicKey.export({ format: "jwk" }), kid: "1" }] });
    if (pathname === "/authorize") {
      const code = randomUUID();
      grants.set(code, searchParams);
      const back = new URLSearchParams({ code, state: searchParams.get("state") ?? "" });
      return void response.writeHead(302, { location: `${searchParams.get("redirect_uri")}?${back}` }).end();
    }
    if (pathname === "/token") {
      const form = new URLSearchParams(await text(request));
      const grant = grants.get(form.get("code") ?? "");
      grants.delete(form.get("code") ?? "");
      const challenge = createHash("sha256")
        .update(form.get("code_verifier") ?? "")
        .digest("base64url");
      if (grant?.get("code_challenge") !== challenge || form.get("client_secret") !== CLIENT.secret)
        return json({ error: "invalid_grant" }, 400);
      return json({ token_type: "Bearer", access_token: randomUUID(), id_token: idToken(grant.get("nonce")) });
    }
    json({
      issuer,
      authorization_endpoint: `${issuer}/authorize`,
      token_endpoint: `${issuer}/token`,
      jwks_uri: `${issuer}/keys`,
      id_token_signing_alg_values_supported: ["ES256"],
    });
  });
  return provider;
}
