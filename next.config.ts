import type { NextConfig } from "next";

const config: NextConfig = {
  output: "standalone",
  poweredByHeader: false,
  devIndicators: false,
  agentRules: false,
  // Bundled, the parser would lose its WebAssembly file.
  serverExternalPackages: ["libpg-query"],
  // `npm run typecheck` does this, tests included.
  typescript: { ignoreBuildErrors: true },
  images: { unoptimized: true },
  experimental: {
    // A plan may be 10 MB, and grows when it is encoded.
    serverActions: { bodySizeLimit: "24mb" },
    proxyClientMaxBodySize: "24mb",
    // With it a development page cannot start without its live-reload socket, which the browser tests cut.
    reactDebugChannel: false,
  },
};

export default config;
