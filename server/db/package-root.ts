/** The folder of `package.json`. The command sets it, since bundled code cannot tell where it came from. */
export function packageRoot(): string {
  return process.env.SETWISE_PACKAGE_ROOT ?? /* turbopackIgnore: true */ process.cwd();
}
