/** Each role may do all that those before it may. */
export const ROLES = ["viewer", "operator", "reviewer", "admin"] as const;

export type Role = (typeof ROLES)[number];
