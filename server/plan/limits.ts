export const LIMITS = {
  planBytes: 10 * 1024 * 1024,
  groupDepth: 32,
  listedValues: 200_000,
  steps: 1000,
  reasonLength: 2000,
} as const;
