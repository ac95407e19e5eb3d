import { Refusal } from "../kernel/refusal";
import type { Settings } from "./connection-settings";
import { invalidString } from "./connection-string";

const METHODS = ["password", "md5", "gss", "sspi", "scram-sha-256", "oauth", "none"];

/** What a connection string demands of the server, beyond TLS. `pg` enforces none of it. */
export interface Demands {
  /** The ways in which the server may ask who we are. */
  methods: string[];
  channelBinding: boolean;
  session: "any" | "read-write" | "read-only" | "primary" | "standby" | "prefer-standby";
}

function allowedMethods(list: string | undefined): string[] {
  if (list === undefined) return METHODS;
  const entries = list.split(",");
  const negated = list.startsWith("!");
  const named = entries.map((entry) => entry.replace(/^!/, ""));
  if (entries.some((entry) => entry.startsWith("!") !== negated) || named.some((each) => !METHODS.includes(each))) {
    throw invalidString(`require_auth lists some of ${METHODS.join(", ")}, either all with a ! before them or none.`);
  }
  return METHODS.filter((method) => named.includes(method) !== negated);
}

export function demandsOf({ text, choice }: Settings): Demands {
  const sessions = ["any", "read-write", "read-only", "primary", "standby", "prefer-standby"] as const;
  return {
    methods: allowedMethods(text("require_auth")),
    channelBinding: choice("channel_binding", ["disable", "prefer", "require"]) === "require",
    session: choice("target_session_attrs", sessions) ?? "any",
  };
}

/** The fields of the server's messages that matter here. */
export interface ServerMessage {
  mechanisms?: string[];
  parameterName?: string;
  parameterValue?: string;
}

const REQUESTS = new Map([
  ["authenticationCleartextPassword", "password"],
  ["authenticationMD5Password", "md5"],
  ["authenticationSASL", "scram-sha-256"],
]);

function unmet(demand: string, found: string): Refusal {
  return new Refusal("connection-denied", `The connection string has ${demand}, but the server ${found}.`);
}

/** Judges each message of one connection's start, before it is answered. So no password goes where it should not. */
export function judgeStart(
  { methods, channelBinding, session }: Demands,
  encrypted: boolean,
): (event: string, message: ServerMessage) => Refusal | null {
  const reported = new Map<string | undefined, string | undefined>();
  let method = "none";
  let finished = true;

  const judgeSession = (): Refusal | null => {
    const standby = reported.get("in_hot_standby") === "on";
    const readOnly = standby || reported.get("default_transaction_read_only") === "on";
    const found = {
      "read-write": readOnly && "is read-only",
      "read-only": !readOnly && "is not read-only",
      primary: standby && "is a standby",
      standby: !standby && "is no standby",
    }[session as string];
    return found ? unmet(`target_session_attrs=${session}`, found) : null;
  };

  return (event, message) => {
    if (event === "parameterStatus") reported.set(message.parameterName, message.parameterValue);
    if (event === "authenticationSASLFinal") finished = true;
    const requested = REQUESTS.get(event);
    if (!requested && event !== "authenticationOk" && event !== "readyForQuery") return null;
    if (requested) [method, finished] = [requested, requested !== "scram-sha-256"];
    if (!requested && !finished) return new Refusal("connection-denied", "The server broke off the SCRAM exchange.");
    if (!methods.includes(method)) {
      return unmet("require_auth", method === "none" ? "asks for no password" : `asks for the method ${method}`);
    }
    const binds = requested ? message.mechanisms?.includes("SCRAM-SHA-256-PLUS") : method === "scram-sha-256";
    if (channelBinding && !(encrypted && binds)) {
      return unmet("channel_binding=require", "does not sign in by SCRAM over TLS, which that needs");
    }
    return event === "readyForQuery" ? judgeSession() : null;
  };
}
