import { BookOpen, Code, EyeOff, History, Inbox, Users } from "lucide-react";
import type { ReactElement } from "react";
import { paths } from "@/components/client/paths";
import { CopyButton } from "@/components/ui/controls/copy-button";
import { Card } from "@/components/ui/layout/card";
import type { Actor } from "@/server/auth/caller";
import { Tile, Tiles } from "./tile";

function advice({ role, recipes }: Actor): string {
  if (role === "viewer") return "Open a table to look at its rows. To change them, ask an admin for the operator role.";
  if (recipes) return "Open a table to look at its rows. Your changes are made by recipe.";
  return "Open a table, filter or tick its rows, and choose “Change these rows”. You see the SQL and every before → after first.";
}

/** The ways in that this person's role allows. */
export function FirstSteps({ database, actor }: { database: string; actor: Actor }): ReactElement {
  const operates = actor.role !== "viewer";
  return (
    <Tiles title="Start here" hint={advice(actor)}>
      {operates && actor.formulas && !actor.recipes && (
        <Tile href={paths.sql(database)} icon={<Code />} title="Paste an UPDATE or DELETE">
          It gets a preview, a record and an undo.
        </Tile>
      )}
      {operates && (
        <Tile href={paths.recipes(database)} icon={<BookOpen />} title="Run a recipe">
          A saved plan that asks only for its values.
        </Tile>
      )}
      <Tile href={paths.history(database)} icon={<History />} title="See what was changed">
        Who, when and why, down to each row.
      </Tile>
      {actor.role === "admin" && (
        <>
          <Tile href={paths.settings(database, "tables")} icon={<EyeOff />} title="Protect tables and columns">
            Hide, lock or mask what nobody should touch.
          </Tile>
          <Tile href={paths.settings(database, "policy")} icon={<Inbox />} title="Decide what needs review">
            Deletes, large changes, or everything.
          </Tile>
          <Tile href={paths.settings(database)} icon={<Users />} title="Invite your team">
            As viewers, operators or reviewers.
          </Tile>
        </>
      )}
    </Tiles>
  );
}

const COMMAND = "DATABASE_URL=postgres://user:password@host/database npm start";

export function OwnDatabase(): ReactElement {
  return (
    <Card title="Use your own database">
      <p className="text-muted">
        Stop the demo and start again with its address. Setwise keeps its records in one schema of its own, and adds
        nothing to your tables.
      </p>
      <div className="mt-3 flex items-center gap-2 rounded-md border bg-subtle py-1 pr-1 pl-3">
        <code className="wrap-anywhere min-w-0 flex-1 font-mono text-xs">{COMMAND}</code>
        <CopyButton label="Copy the command" text={COMMAND} />
      </div>
    </Card>
  );
}
