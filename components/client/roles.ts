import type { Role } from "@/server/inputs/roles";

/** From the most rights to the fewest. */
export const ROLE_DESCRIPTIONS: { role: Role; label: string; can: string }[] = [
  { role: "admin", label: "Admin", can: "Does everything, and sets the rules" },
  { role: "reviewer", label: "Reviewer", can: "Makes changes, and approves those of others" },
  { role: "operator", label: "Operator", can: "Previews, runs and undoes changes" },
  { role: "viewer", label: "Viewer", can: "Browses rows and history" },
];

export function roleLabel(role: Role | null): string {
  return ROLE_DESCRIPTIONS.find((words) => words.role === role)?.label ?? "No access";
}
