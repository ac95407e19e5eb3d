import { createHash, timingSafeEqual } from "node:crypto";
import type { Database } from "../db/database";
import { configuredDatabases, getDatabase } from "../db/registry";
import { withinTimeLimit } from "./probes";

/** All but the last three are read from the database, so every process reports the same. */
const METRICS = {
  setwise_database_up: ["gauge", "Whether the database answers."],
  setwise_runs_ended_total: ["counter", "Times that a run has ended, by status."],
  setwise_runs_unfinished: ["gauge", "Runs that are queued, running or paused."],
  setwise_runs_holding: ["gauge", "Running runs that wait for a replica or a lock."],
  setwise_rows_changed_total: ["counter", "Rows that runs have changed."],
  setwise_run_seconds_total: ["counter", "Time spent working on runs."],
  setwise_queue_wait_seconds: ["gauge", "How long the oldest run that is due has waited for a worker."],
  setwise_journal_bytes: ["gauge", "The size of the journal on disk."],
  setwise_pool_connections: ["gauge", "This process's connections for requests, by state."],
  process_resident_memory_bytes: ["gauge", "Resident memory."],
  process_cpu_seconds_total: ["counter", "User and system CPU time."],
} as const;

interface Sample {
  name: keyof typeof METRICS;
  labels?: Record<string, string> | null;
  value: number | string;
}

// A failed run may be resumed, so its ending is counted by its seal in the chain, from which nothing is ever removed.
const SAMPLES = `
  WITH by_status AS (
    SELECT status, status IN ('done', 'failed', 'cancelled') AS ended, count(id) AS runs,
           coalesce(sum(changed), 0) AS changed, coalesce(sum(worked_ms), 0) AS worked_ms,
           count(holding) FILTER (WHERE status = 'running') AS holding,
           min(greatest(seen_at, start_at)) FILTER (WHERE status = 'queued') AS due
    FROM unnest('{queued,running,paused,done,failed,cancelled}'::text[]) status LEFT JOIN setwise.runs USING (status)
    GROUP BY status
  )
  SELECT CASE WHEN ended THEN 'setwise_runs_ended_total' ELSE 'setwise_runs_unfinished' END AS name,
         json_build_object('status', status) AS labels,
         (CASE WHEN ended THEN coalesce(endings, 0) ELSE runs END)::float8 AS value
  FROM by_status LEFT JOIN (
    SELECT run_status AS status, count(*) AS endings FROM setwise.trail
    WHERE kind = 'run' AND run_status IN ('done', 'failed', 'cancelled') GROUP BY 1) sealed USING (status)
  UNION ALL SELECT 'setwise_runs_holding', NULL, sum(holding) FROM by_status
  UNION ALL SELECT 'setwise_rows_changed_total', NULL, sum(changed) FROM by_status
  UNION ALL SELECT 'setwise_run_seconds_total', NULL, sum(worked_ms) / 1000 FROM by_status
  UNION ALL SELECT 'setwise_queue_wait_seconds', NULL, greatest(0, extract(epoch FROM now() - min(due))) FROM by_status
  UNION ALL SELECT 'setwise_journal_bytes', NULL, pg_total_relation_size('setwise.journal_chunks')`;

export async function readSamples({ pool }: Database): Promise<Sample[]> {
  const connections = { busy: pool.totalCount - pool.idleCount, idle: pool.idleCount, awaited: pool.waitingCount };
  return [
    ...(await pool.query<Sample>(SAMPLES)).rows,
    ...Object.entries(connections).map(
      ([state, value]): Sample => ({ name: "setwise_pool_connections", labels: { state }, value }),
    ),
  ];
}

async function samplesOf(database: string): Promise<Sample[]> {
  const read = await withinTimeLimit(getDatabase(database).then(readSamples));
  const up: Sample = { name: "setwise_database_up", value: read ? 1 : 0 };
  return [up, ...(read ?? [])].map((sample) => ({ ...sample, labels: { database, ...sample.labels } }));
}

function sampleLine({ name, labels, value }: Sample): string {
  const pairs = Object.entries(labels ?? {}).map(([label, text]) => `${label}="${text}"`);
  return `${name}${pairs.length > 0 ? `{${pairs.join(",")}}` : ""} ${value}`;
}

function digest(text: string): Buffer {
  return createHash("sha256").update(text).digest();
}

/** In Prometheus's text format, for whoever bears SETWISE_METRICS_TOKEN. */
export async function metrics(authorization: string | null): Promise<Response> {
  const token = process.env.SETWISE_METRICS_TOKEN;
  if (!token) return new Response("Set SETWISE_METRICS_TOKEN to turn metrics on.\n", { status: 404 });
  if (!timingSafeEqual(digest(authorization ?? ""), digest(`Bearer ${token}`))) {
    return new Response("Send the metrics token as a bearer token.\n", {
      status: 401,
      headers: { "www-authenticate": "Bearer" },
    });
  }
  const { user, system } = process.cpuUsage();
  const samples: Sample[] = [
    ...(await Promise.all(configuredDatabases().map(({ name }) => samplesOf(name)))).flat(),
    { name: "process_resident_memory_bytes", value: process.memoryUsage.rss() },
    { name: "process_cpu_seconds_total", value: (user + system) / 1e6 },
  ];
  const lines = Object.entries(METRICS).flatMap(([name, [type, help]]) => [
    `# HELP ${name} ${help}`,
    `# TYPE ${name} ${type}`,
    ...samples.filter((sample) => sample.name === name).map(sampleLine),
  ]);
  return new Response(`${lines.join("\n")}\n`, {
    headers: { "content-type": "text/plain; version=0.0.4", "cache-control": "no-store" },
  });
}
