"use client";

import { type QueryKey, useQueryClient } from "@tanstack/react-query";
import { createContext, type ReactElement, type ReactNode, useContext, useEffect, useMemo } from "react";
import type { Actor } from "@/server/auth/caller";

export interface DatabaseBadge {
  name: string;
  label: string;
  colour: string;
  production?: boolean;
  demo: boolean;
}

export interface Console {
  /** The database's name: the first segment of the path. */
  database: string;
  actor: Actor;
  /** The zone in which the page shows times and reads typed ones. */
  timeZone: string;
  /** Every database in which this person has a role, this one included. */
  databases: DatabaseBadge[];
}

const ConsoleContext = createContext<Console | null>(null);

/** How every cached query's key starts, so that it serves only the database, person and zone that it was read for. */
export function useCacheScope({ database, actor, timeZone }: Console): QueryKey {
  return useMemo(() => [database, actor.id, timeZone], [database, actor.id, timeZone]);
}

export function ConsoleProvider({ value, children }: { value: Console; children: ReactNode }): ReactElement {
  const client = useQueryClient();
  const scope = useCacheScope(value);
  useEffect(() => () => client.removeQueries({ queryKey: scope }), [client, scope]);
  return <ConsoleContext value={value}>{children}</ConsoleContext>;
}

export function useConsole(): Console {
  const value = useContext(ConsoleContext);
  if (!value) throw new Error("useConsole needs the layout of a database around it.");
  return value;
}
