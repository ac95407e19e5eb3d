import type { NextConfig } from "next";

const config: NextConfig = {
  output: "standalone",
  // Inside another project, Next.js would take that one's lock file for the root.
  outputFileTracingRoot: import.meta.dirname,
  poweredByHeader: false,
  devIndicators: false,
  agentRules: false,
  // Bundled, the parser would lose its WebAssembly file.
  serverExternalPackages: ["libpg-query"],
  // `npm run typecheck` does this.
  typescript: { ignoreBuildErrors: true },
  images: { unoptimized: true },
  // The image optimiser is off, and its native binaries would tie the package to one platform.
  outputFileTracingExcludes: { "*": ["node_modules/@img/**", "node_modules/sharp/**"] },
  experimental: {
    // A plan may be 10 MB, and grows when it is encoded.
    serverActions: { bodySizeLimit: "24mb" },
    proxyClientMaxBodySize: "24mb",
    // With it a development page cannot start without its live-reload socket, which the browser tests cut.
    reactDebugChannel: false,
    agentUpgrade: false,
  },
};

export default config;
