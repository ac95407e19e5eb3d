export interface Layer {
  /** A folder, or a pattern in which `**` stands for any folders. */
  path: string;
  /** Its subfolders, which import in this order too. `.` stands for the folder's own files. */
  parts?: string[];
  /** No chain of imports leads from it to Node.js or to the database's drivers. */
  noIo?: true;
  /** Components may import its values, where the file does no I/O. From any other they import only types. */
  inBrowser?: true;
  /** It may import Next.js and React, as everything outside `server/` may. */
  nextJs?: true;
}

/** Each imports only from those before it, types included. docs/architecture.md says what belongs in each. */
export const LAYERS: Layer[] = [
  { path: "server/kernel", inBrowser: true },
  { path: "server/plan", parts: [".", "dates", "parse", "describe", "link"], noIo: true, inBrowser: true },
  { path: "server/inputs", noIo: true, inBrowser: true },
  { path: "server/db", parts: ["types", "schema", ".", "embedded"] },
  { path: "server/catalog" },
  { path: "server/sql", parts: ["dates", "formula", ".", "pasted"], noIo: true },
  { path: "server/diffs" },
  { path: "server/journal" },
  { path: "server/files", parts: ["read", "write", "cells", "stage", "changes", "check"] },
  { path: "server/engine", parts: [".", "cascade", "verify", "apply", "preview", "undo", "compile"] },
  { path: "server/auth" },
  { path: "server/browse" },
  { path: "server/webhooks" },
  { path: "server/policy" },
  { path: "server/recipes" },
  { path: "server/runs", parts: [".", "execute"] },
  { path: "server/audit", parts: [".", "history", "export", "retention"] },
  { path: "server/rules" },
  { path: "server/review" },
  { path: "server/people" },
  { path: "server/uploads" },
  { path: "server/drafts" },
  { path: "server/formulas" },
  { path: "server/jobs" },
  { path: "server/demo" },
  { path: "server/web", nextJs: true },
  { path: "server/cli", parts: ["terminal", "connect", "verbs", "."] },

  { path: "app/**/actions.ts" },

  { path: "components/ui" },
  { path: "components/client" },
  { path: "components/values" },
  { path: "components/editors" },
  { path: "components/formula" },
  { path: "components/filter" },
  { path: "components/review" },
  { path: "components/preview" },
  { path: "components/recipes" },
  { path: "components/builder" },
  { path: "components/paste-sql" },
  { path: "components/import" },
  { path: "components/grid" },
  { path: "components/history" },
  { path: "components/structure" },
  { path: "components/home" },
  { path: "components/people" },
  { path: "components/settings" },
  { path: "components/sign-in" },
  { path: "components/frame" },

  { path: "app" },
  { path: "proxy.ts" },
];
