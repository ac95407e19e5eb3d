import { node, setUp } from "./set-up.mjs";

setUp();
node(["node_modules/vitest/vitest.mjs", "run"], "inherit");
node(["node_modules/@playwright/test/cli.js", "test"], "inherit");
