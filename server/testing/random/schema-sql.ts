import { type Link, type RandomSchema, type RandomTable, type RandomTrigger, tableNamed } from "./schema";

/** What the columns `stamp`, `version` and `number` hold at the start is below these. */
export const FIRST_DRAWN = { stamp: "2001", version: "1", number: "5000" };

/** How the tag of a row that a trigger made begins. */
export const MADE = "made for ";

export const quoted = (value: string | null | undefined): string => (value == null ? "NULL" : `'${value}'`);

export function points({ columns, parentColumns }: Link, child: string, parent: string): string {
  return columns.map((column, at) => `${child}.${column} = ${parent}.${parentColumns[at]}`).join(" AND ");
}

function tableSql({ name, columns, key, keyTiming, unique, partitionBy, rows }: RandomTable): string[] {
  const parts = Object.entries(columns).map((column) => column.join(" "));
  if (key.length > 0) parts.push(`PRIMARY KEY (${key}) ${keyTiming}`.trim());
  const also = partitionBy ? `, ${partitionBy}` : "";
  const uniques = {
    plain: `ALTER TABLE ${name} ADD UNIQUE (u${also})`,
    deferred: `ALTER TABLE ${name} ADD UNIQUE (u${also}) DEFERRABLE INITIALLY DEFERRED`,
    partial: `CREATE UNIQUE INDEX ON ${name} (u${also}) WHERE v > 1`,
    expression: `CREATE UNIQUE INDEX ON ${name} (abs(u)${also})`,
  };
  const values = rows.map((row) => `(${Object.keys(columns).map((column) => quoted(row[column]))})`);
  return [
    `CREATE TABLE ${name} (${parts.join(", ")})${partitionBy ? ` PARTITION BY HASH (${partitionBy})` : ""}`,
    ...(partitionBy ? [0, 1] : []).map(
      (at) => `CREATE TABLE ${name}_${at} PARTITION OF ${name} FOR VALUES WITH (MODULUS 2, REMAINDER ${at})`,
    ),
    ...(unique ? [uniques[unique]] : []),
    ...(rows.length > 0 ? [`INSERT INTO ${name} VALUES ${values.join(", ")}`] : []),
  ];
}

function linkSql({ name, child, columns, parent, parentColumns, onDelete, onUpdate, timing, defaults }: Link): string {
  const given = columns.flatMap((column, at) =>
    defaults[at] ? `, ALTER ${column} SET DEFAULT ${quoted(defaults[at])}` : [],
  );
  return `ALTER TABLE ${child} ADD CONSTRAINT ${name} FOREIGN KEY (${columns}) REFERENCES ${parent} (${parentColumns}) ON DELETE ${onDelete} ON UPDATE ${onUpdate} ${timing}${given.join("")}`;
}

/** The columns that a trigger needs, and then the trigger. Those of all triggers are filled before any can fire. */
interface TriggerSql {
  columns: string[];
  triggers: string[];
}

const routine = (name: string, body: string): string =>
  `CREATE FUNCTION ${name}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN ${body} END $$`;

function rowTrigger(name: string, when: string, body: string): string[] {
  return [routine(name, body), `CREATE TRIGGER ${name} ${when} FOR EACH ROW EXECUTE FUNCTION ${name}()`];
}

function tableTrigger({ kind, table }: Extract<RandomTrigger, { table: string }>): TriggerSql {
  const name = `${kind}_${table}`;
  const sets = (type: string, events: string, value: string): TriggerSql => ({
    columns: [`ALTER TABLE ${table} ADD ${kind} ${type}`],
    triggers: rowTrigger(name, `BEFORE ${events} ON ${table}`, `NEW.${kind} := ${value}; RETURN NEW;`),
  });
  if (kind === "stamp") return sets("timestamptz DEFAULT '2000-01-01'", "INSERT OR UPDATE", "clock_timestamp()");
  if (kind === "version") return sets("integer DEFAULT 0", "UPDATE", "OLD.version + 1");
  if (kind === "number") return sets("serial", "INSERT", "nextval('numbers')");
  const body = "INSERT INTO log VALUES (TG_OP, coalesce(NEW.tag, OLD.tag)); RETURN NULL;";
  return { columns: [], triggers: rowTrigger(name, `AFTER INSERT OR UPDATE OR DELETE ON ${table}`, body) };
}

function defaultChild(schema: RandomSchema, link: Link): TriggerSql {
  const child = tableNamed(schema, link.child);
  const values = Object.entries(child.columns).map(([column, type]) => {
    const at = link.columns.indexOf(column);
    if (at >= 0) return `NEW.${link.parentColumns[at]}`;
    if (column === "tag") return `'${MADE}' || NEW.tag || ' by ${link.name}'`;
    if (!child.key.includes(column)) return "NULL";
    return child.key.includes(link.columns[0] as string) ? "1" : `nextval('numbers')::${type}`;
  });
  const body = `INSERT INTO ${link.child} VALUES (${values.join(", ")}) ON CONFLICT DO NOTHING; RETURN NULL;`;
  // ON CONFLICT does not go with a deferrable constraint.
  const plain = child.keyTiming || child.unique === "deferred" ? body.replace(" ON CONFLICT DO NOTHING", "") : body;
  return { columns: [], triggers: rowTrigger(`make_${link.name}`, `AFTER INSERT ON ${link.parent}`, plain) };
}

function counter(kind: RandomTrigger["kind"], link: Link): TriggerSql {
  const { child, parent } = link;
  const name = `count_${link.name}`;
  const count = (rows: string): string => `(SELECT count(*) FROM ${rows} AS kid WHERE ${points(link, "kid", "p")})`;
  const set = (value: string, where: string): string => `UPDATE ${parent} AS p SET ${name} = ${value} WHERE ${where};`;
  const columns = [`ALTER TABLE ${parent} ADD ${name} integer NOT NULL DEFAULT 0`, set(count(child), "true")];
  if (kind === "count-statements") {
    const moved = (difference: string): string => set(`${name} ${difference}`, `0 ${difference} <> 0`);
    const [plus, minus] = [`+ ${count("new_rows")}`, `- ${count("old_rows")}`];
    // The count's own update fires this again where a table is its own parent, so that has to end somewhere.
    const onUpdate = `IF EXISTS (SELECT FROM new_rows) THEN ${moved(`${plus} ${minus}`)} END IF;`;
    const events = [
      ["INSERT", "NEW TABLE new_rows", moved(plus)],
      ["DELETE", "OLD TABLE old_rows", moved(minus)],
      ["UPDATE", "OLD TABLE old_rows NEW TABLE new_rows", onUpdate],
    ];
    const triggers = events.flatMap(([event, rows, body]) => [
      routine(`${name}_${event}`, `${body} RETURN NULL;`),
      `CREATE TRIGGER ${name}_${event} AFTER ${event} ON ${child} REFERENCING ${rows} EXECUTE FUNCTION ${name}_${event}()`,
    ]);
    return { columns, triggers };
  }
  const [was, is] = [points(link, "OLD", "p"), points(link, "NEW", "p")];
  const body =
    kind === "recount"
      ? set(count(child), `(${was} OR ${is}) AND ${name} <> ${count(child)}`)
      : `IF (${link.columns.map((each) => `OLD.${each}`)}) IS DISTINCT FROM (${link.columns.map((each) => `NEW.${each}`)}) THEN ${set(`${name} - 1`, was)} ${set(`${name} + 1`, is)} END IF;`;
  const when = `AFTER INSERT OR DELETE OR UPDATE OF ${link.columns} ON ${child}`;
  if (kind !== "count-at-commit") return { columns, triggers: rowTrigger(name, when, `${body} RETURN NULL;`) };
  const trigger = `CREATE CONSTRAINT TRIGGER ${name} ${when} INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION ${name}()`;
  return { columns, triggers: [routine(name, `${body} RETURN NULL;`), trigger] };
}

function triggerSql(schema: RandomSchema, trigger: RandomTrigger): TriggerSql {
  if ("table" in trigger) return tableTrigger(trigger);
  const link = schema.links.find(({ name }) => name === trigger.link) as Link;
  return trigger.kind === "default-child" ? defaultChild(schema, link) : counter(trigger.kind, link);
}

export function schemaSql(schema: RandomSchema): string {
  const triggers = schema.triggers.map((trigger) => triggerSql(schema, trigger));
  return [
    ...(triggers.length > 0
      ? [`CREATE SEQUENCE numbers START ${FIRST_DRAWN.number}`, "CREATE TABLE log (action text, tag text)"]
      : []),
    ...schema.tables.flatMap(tableSql),
    ...triggers.flatMap((each) => each.columns),
    ...schema.links.map(linkSql),
    ...triggers.flatMap((each) => each.triggers),
  ]
    .map((statement) => `${statement.replace(/[ ;]+$/, "")};`)
    .join("\n");
}

/** To go after a statement: fires the deferred triggers, as the end of a batch does, and checks no deferred key. */
export function countsAtCommit({ triggers }: RandomSchema): string {
  const names = triggers.flatMap((trigger) => (trigger.kind === "count-at-commit" ? `count_${trigger.link}` : []));
  return names.length > 0 ? `; SET CONSTRAINTS ${names} IMMEDIATE; SET CONSTRAINTS ${names} DEFERRED` : "";
}
