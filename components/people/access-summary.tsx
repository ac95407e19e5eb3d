import type { ReactElement } from "react";
import type { Access } from "@/server/db/schema/accounts";
import { roleLabel } from "../shell/roles";
import { plural } from "../ui/number";

export function AccessSummary({ access: { role, formulas, recipes } }: { access: Access }): ReactElement {
  const limit = recipes ? `only ${plural(recipes.length, "recipe")}` : formulas && role !== "admin" && "with formulas";
  return (
    <span className={role ? undefined : "text-muted"}>
      {roleLabel(role)}
      {limit && <span className="font-normal text-muted">, {limit}</span>}
    </span>
  );
}
