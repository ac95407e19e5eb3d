/** Each queue with pg-boss's settings for it. */
export const QUEUES = {
  /** A job only hands a run to a worker. The run's own row says whether that worker still lives. */
  run: { policy: "short", retryLimit: 0, expireInSeconds: 15 },
  housekeeping: { policy: "standard", retryLimit: 0, expireInSeconds: 3600 },
} as const;
