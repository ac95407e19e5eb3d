import { spawnSync } from "node:child_process";
import { delimiter, isAbsolute, join } from "node:path";
import { SERVER_USER } from "./server-user";

/** A client's package has some of these too, so all are tried, and as the user who will run them. */
const PROGRAMS = ["postgres", "initdb", "pg_ctl"];

export function holdsServer(folder: string, major: number): boolean {
  return PROGRAMS.every((program) => {
    const { stdout } = spawnSync(join(folder, program), ["--version"], { ...SERVER_USER, cwd: "/", encoding: "utf8" });
    // A beta's data does not open in a release, so its "18beta1" must not pass.
    return stdout?.includes(`(PostgreSQL) ${major}.`);
  });
}

/** The folder of the machine's own PostgreSQL of this major version: on PATH, or where Debian puts it. */
export function installedBinaries(major: number): string | undefined {
  const folders = [...(process.env.PATH ?? "").split(delimiter), `/usr/lib/postgresql/${major}/bin`];
  return folders.find((folder) => isAbsolute(folder) && holdsServer(folder, major));
}
