import type { NextConfig } from "next";

const config: NextConfig = {
  output: "standalone",
  poweredByHeader: false,
  devIndicators: false,
  // Bundled, the parser would lose its WebAssembly file.
  serverExternalPackages: ["libpg-query"],
  // `npm run typecheck` does this, tests included.
  typescript: { ignoreBuildErrors: true },
  images: { unoptimized: true },
  experimental: {
    // A plan may be 10 MB, and grows when it is encoded.
    serverActions: { bodySizeLimit: "24mb" },
    proxyClientMaxBodySize: "24mb",
  },
};

export default config;
