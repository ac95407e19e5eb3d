import { BookMarked, History, House, Inbox, type LucideIcon, Settings, SquareTerminal } from "lucide-react";
import type { Actor } from "@/server/auth/caller";
import { paths } from "./paths";

export interface Section {
  label: string;
  href: string;
  icon: LucideIcon;
}

export const SETTINGS_PAGES = [
  { section: "people", label: "People" },
  { section: "tables", label: "Tables" },
  { section: "policy", label: "Review policy" },
  { section: "functions", label: "Functions" },
  { section: "webhooks", label: "Webhooks" },
  { section: "retention", label: "Retention" },
];

export function mayBuildChanges(actor: Actor): boolean {
  return actor.role !== "viewer" && actor.recipes === null;
}

/** The parts of the console that this person can use. */
export function sectionsFor(database: string, actor: Actor): Section[] {
  return [
    { label: "Home", href: paths.home(database), icon: House },
    { label: "Reviews", href: paths.reviews(database), icon: Inbox },
    { label: "Recipes", href: paths.recipes(database), icon: BookMarked },
    mayBuildChanges(actor) && actor.formulas && { label: "Paste SQL", href: paths.sql(database), icon: SquareTerminal },
    { label: "History", href: paths.history(database), icon: History },
    actor.role === "admin" && { label: "Settings", href: paths.settings(database), icon: Settings },
  ].filter((section) => section !== false);
}
