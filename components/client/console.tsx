"use client";

import { createContext, type ReactElement, type ReactNode, useContext } from "react";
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

export function ConsoleProvider({ value, children }: { value: Console; children: ReactNode }): ReactElement {
  return <ConsoleContext value={value}>{children}</ConsoleContext>;
}

export function useConsole(): Console {
  const value = useContext(ConsoleContext);
  if (!value) throw new Error("useConsole needs the layout of a database around it.");
  return value;
}
