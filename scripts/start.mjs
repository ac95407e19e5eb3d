import { setUp } from "./set-up.mjs";

setUp();
// In this process, so that whatever stops `npm start` stops the console.
await import(new URL("../dist/setwise.js", import.meta.url).href);
