/** A PL/pgSQL trigger and its function, both under one name. */
export function trigger(name: string, when: string, table: string, body: string, each = "for each row"): string {
  const kind = each.includes("deferred") ? "constraint trigger" : "trigger";
  return `create function ${name}() returns trigger language plpgsql as $$ begin ${body}; end $$;
    create ${kind} ${name} ${when} on ${table} ${each} execute function ${name}();`;
}
