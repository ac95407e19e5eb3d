import { and, eq } from "drizzle-orm";
import { z } from "zod";
import { type Caller, requireRole } from "../auth/caller";
import { currentCatalog } from "../catalog/load";
import { allowedFunctions } from "../db/schema/rules";
import { type Transaction, transaction } from "../db/transaction";
import { appendEvent } from "../journal/chain";
import { sql } from "../kernel/fragment";
import { Refusal } from "../kernel/refusal";

/** All of a schema's functions of one name. They are allowed together, since only PostgreSQL knows which a call means. */
export interface OwnFunction {
  schema: string;
  name: string;
  /** Empty where an allowed function has been dropped. */
  signatures: string[];
  comment: string | null;
  extension: string | null;
  volatile: boolean;
  securityDefiner: boolean;
  allowed: boolean;
}

const OWN_FUNCTIONS = sql`
  WITH own AS (
    SELECT n.nspname::text AS schema, p.proname::text AS name,
      array_agg('(' || pg_get_function_identity_arguments(p.oid) || ') returns ' || pg_get_function_result(p.oid) ORDER BY p.oid) AS signatures,
      min(obj_description(p.oid, 'pg_proc')) AS comment, min(e.extname::text) AS extension,
      bool_or(p.provolatile = 'v') AS volatile, bool_or(p.prosecdef) AS definer
    FROM pg_catalog.pg_proc p
    JOIN pg_catalog.pg_namespace n ON n.oid = p.pronamespace
    LEFT JOIN pg_catalog.pg_depend d ON d.classid = 'pg_catalog.pg_proc'::regclass AND d.objid = p.oid AND d.deptype = 'e'
    LEFT JOIN pg_catalog.pg_extension e ON e.oid = d.refobjid
    WHERE n.nspname !~ '^(pg_|information_schema$|setwise$)' AND p.prokind <> 'p'
      AND has_schema_privilege(n.oid, 'USAGE') AND has_function_privilege(p.oid, 'EXECUTE')
      AND NOT array_append(p.proargtypes::oid[], p.prorettype) && '{trigger,event_trigger,internal,cstring}'::regtype[]::oid[]
    GROUP BY 1, 2)
  SELECT json_build_object('schema', schema, 'name', name, 'signatures', coalesce(signatures, '{}'), 'comment', comment,
    'extension', extension, 'volatile', volatile IS TRUE, 'securityDefiner', definer IS TRUE, 'allowed', allowed.name IS NOT NULL)
  FROM own FULL JOIN setwise.allowed_functions allowed USING (schema, name)
  ORDER BY extension NULLS FIRST, schema, name`;

async function ownFunctions(tx: Transaction): Promise<OwnFunction[]> {
  return (await tx.rows(OWN_FUNCTIONS)).map(([json]) => JSON.parse(json ?? ""));
}

export async function listOwnFunctions({ database, actor }: Caller): Promise<OwnFunction[]> {
  requireRole(actor, "admin");
  return transaction(database, { mode: "read" }, ownFunctions);
}

/** For completion. The schema is null where the bare name will do. */
export async function callableFunctions({
  database,
  actor,
}: Caller): Promise<{ schema: string | null; name: string }[]> {
  requireRole(actor, "viewer");
  const { functions, searchPath } = await currentCatalog(database);
  return functions.map(({ schema, name }) => ({ schema: searchPath.includes(schema) ? null : schema, name }));
}

export async function allowFunction({ database, actor }: Caller, input: unknown): Promise<void> {
  requireRole(actor, "admin");
  const { schema, name, allowed } = z
    .strictObject({ schema: z.string(), name: z.string(), allowed: z.boolean() })
    .parse(input);
  await transaction(database, {}, async (tx) => {
    if (!(await ownFunctions(tx)).some((each) => each.schema === schema && each.name === name)) {
      throw new Refusal("unknown-function", `The database has no function of its own named ${schema}.${name}.`);
    }
    const itself = and(eq(allowedFunctions.schema, schema), eq(allowedFunctions.name, name));
    const changed = await (allowed
      ? tx.orm.insert(allowedFunctions).values({ schema, name }).onConflictDoNothing().returning()
      : tx.orm.delete(allowedFunctions).where(itself).returning());
    if (changed.length === 0) return;
    const summary = `${allowed ? "Allowed" : "Stopped allowing"} the function ${schema}.${name} in formulas.`;
    await appendEvent(tx, {
      kind: allowed ? "function-allowed" : "function-disallowed",
      actor,
      summary,
      details: { schema, name },
    });
  });
}
