#!/usr/bin/env node
import { fileURLToPath } from "node:url";
import { runProgram } from "./program";

// Bundled, this file is dist/setwise.js.
process.env.SETWISE_PACKAGE_ROOT ??= fileURLToPath(new URL("..", import.meta.url));

// These are for us and not for users, and would break the log's one object a line. `pg` prints one for ~/.pgpass.
process.noDeprecation = true;

// A reader such as `head` has seen enough. A run that is under way goes on to its end.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") throw error;
  });
}

const status = await runProgram(process.argv.slice(2));
// Whatever is still open, such as a connection to a server that has gone, must not keep a script waiting.
await Promise.all([process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write("", done))));
process.exit(status);
