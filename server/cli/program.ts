import { Command, CommanderError, Option } from "commander";
import { version } from "../../package.json";
import { isRefusal, type Problem } from "../kernel/refusal";
import { duration, notBlank, parameter, repeated, rowKey, rowKeys, timeZone, wholeNumber } from "./arguments";
import { printOutput, printProblem, type VerbOutput } from "./terminal/output";

const FORMATS = ["json", "csv", "xml", "sql"];

function planOptions(command: Command): Command {
  return command
    .argument("<file>", "a plan (.json), or UPDATE and DELETE statements (.sql)")
    .option("--param <name=value>", "a value for one of the plan's parameters; repeat for more", parameter)
    .option("--time-zone <zone>", "read the plan's times in this zone (default: the database's)", timeZone)
    .option("--problems <file>", "write an import's faulty lines to this CSV file");
}

function runOptions(command: Command): Command {
  const reason = new Option("--reason <text>", "why, for the history").argParser(notBlank).makeOptionMandatory();
  return command
    .addOption(reason)
    .on("option:preview", () => reason.makeOptionMandatory(false))
    .option("-y, --yes", "skip the preview and the question")
    .optionsGroup("Guards:")
    .option("--expect <rows>", "refuse unless exactly this many rows change", wholeNumber(0))
    .option("--at-most <rows>", "refuse if more rows change", wholeNumber(0))
    .option("--fingerprint <text>", "refuse unless the change is that of the preview which printed this", notBlank)
    .option("--idempotency-key <text>", "a second run with this key reports the first, and changes nothing", notBlank)
    .option("--lock-timeout <time>", "the longest wait for a lock, such as 5s", duration)
    .option("--statement-timeout <time>", "the longest that one statement may take", duration)
    .optionsGroup("Batches, each of which commits by itself:")
    .option("--batch-size <rows>", "rows a batch", wholeNumber(1, 1_000_000))
    .option("--batch-time <time>", "adapt the size so that a batch takes about this long", duration)
    .option("--rest <time>", "wait between batches", duration)
    .option("--max-lag <time>", "hold while a replica is further behind than this", duration);
}

function changingVerbs(program: Command, act: Act): void {
  program.commandsGroup("Changes:");
  planOptions(program.command("preview").description("show what a plan would change, and change nothing"))
    .option("--rehearse", "really run it, triggers and constraints included, and roll back")
    .action(act(async () => (await import("./verbs/preview")).previewVerb));
  runOptions(
    planOptions(program.command("run").description("preview a plan, ask, and run it")).option(
      "--keys-to <file>",
      "write an import's file again, with the generated keys",
    ),
  ).action(act(async () => (await import("./verbs/run")).runVerb));
  runOptions(
    program
      .command("undo")
      .description("put back what a run changed")
      .argument("<run>", "the run's id", wholeNumber(1))
      .addOption(
        new Option("--on-conflict <choice>", "for rows edited since")
          .choices(["stop", "skip", "overwrite"])
          .default("stop"),
      )
      .option("--accept-differences", "go ahead although triggers keep some values from coming back")
      .option("--row <key>", 'only this row, such as 7 or ["7","2"]; repeat for more', rowKeys)
      .option("--table <name>", "the table of those rows, where the run changed several", notBlank)
      .option("--column <name>", "only this column; repeat for more", repeated)
      .option("--preview", "show what would be put back, and change nothing"),
  ).action(act(async () => (await import("./verbs/undo")).undoVerb));
  const control = (name: string, description: string): Command =>
    program.command(name).description(description).argument("<run>", "the run's id", wholeNumber(1));
  control("pause", "stop a batched run after its current batch").action(
    act(async () => (await import("./verbs/control")).pauseVerb),
  );
  control("resume", "continue a batched run that was paused or cut off").action(
    act(async () => (await import("./verbs/control")).resumeVerb),
  );
  control("cancel", "end a run that is queued, paused or under way").action(
    act(async () => (await import("./verbs/control")).cancelVerb),
  );
}

function auditVerbs(program: Command, act: Act): void {
  program.commandsGroup("The record:");
  program
    .command("history")
    .description("list runs, newest first")
    .option("--table <name>", "name or schema.name")
    .option("--column <name>", "runs that set this column")
    .option("--person <name>", "runs by this person")
    .option("--status <status>", "queued, running, paused, done, failed or cancelled")
    .option("--kind <kind>", "update, delete, import, steps or undo")
    .option("--from <date>", "such as 2026-03-31 or 2026-03-31T14:30")
    .option("--to <date>", "the same, and included")
    .option("--search <words>", "words of the reason")
    .option("--before <run>", "only runs older than this one", wholeNumber(1))
    .option("--limit <runs>", "how many to list", wholeNumber(1, 10_000), 100)
    .addOption(new Option("--format <format>", "export all that match").choices(FORMATS).conflicts("before"))
    .action(act(async () => (await import("./verbs/history")).historyVerb));
  program
    .command("export")
    .description("write a run's changes to standard output")
    .argument("<run>", "the run's id", wholeNumber(1))
    .addOption(new Option("--format <format>", "sql is what would undo the run").choices(FORMATS).default("json"))
    .action(act(async () => (await import("./verbs/history")).exportVerb));
  program
    .command("verify")
    .description("check the audit trail's hash chain")
    .option("--head <head>", "also check against the head that an earlier check printed", notBlank)
    .action(act(async () => (await import("./verbs/trail")).verifyVerb));
  program
    .command("prune")
    .description("drop the journalled values of old runs, keeping their records")
    .requiredOption("--older-than <days>", "the age in days", wholeNumber(1))
    .option("-y, --yes", "do not ask")
    .action(act(async () => (await import("./verbs/trail")).pruneVerb));
  program
    .command("erase")
    .description("erase one row's values from the journal")
    .argument("<table>", "name or schema.name")
    .argument("<key>", 'such as 7 or ["7","2"]', rowKey)
    .requiredOption("--reason <text>", "why, for the audit trail", notBlank)
    .option("--plans", "also erase the plans and SQL of the runs that changed it")
    .option("-y, --yes", "do not ask")
    .action(act(async () => (await import("./verbs/trail")).eraseVerb));
}

function serverVerbs(program: Command, act: Act): void {
  program.commandsGroup("The console:");
  const host = (): Option =>
    new Option("--host <address>", "the address to listen on")
      .env("SETWISE_HOST")
      .argParser(notBlank)
      .default("127.0.0.1");
  program
    .command("serve")
    .description("start the console; with no DATABASE_URL, on the demo (the default)")
    .addOption(
      new Option("--port <number>", "0 takes any free port").env("PORT").argParser(wholeNumber(0, 65535)).default(3000),
    )
    .addOption(host())
    .option("--no-worker", "leave long runs to `setwise worker`")
    .action(act(async () => (await import("./verbs/serve")).serveVerb));
  program
    .command("worker")
    .description("work on queued runs, webhooks and clean-up, without the console")
    .option("--port <number>", "answer /healthz, /readyz and /metrics here", wholeNumber(1, 65535))
    .addOption(host())
    .action(act(async () => (await import("./verbs/worker")).workerVerb));
  program
    .command("recover-admin")
    .description("print a one-time link that makes this address an admin, with a new password")
    .argument("<email>")
    .action(act(async () => (await import("./verbs/accounts")).recoverAdminVerb));
  program
    .command("subscriber-sql")
    .description("print the SQL that gives a logical subscriber the tables which the next start adds")
    .option("--all", "the whole setwise schema, for a subscriber that has none of it")
    .action(act(async () => (await import("./verbs/subscriber-sql")).subscriberSqlVerb));
  program
    .command("demo")
    .description("look after the embedded demo")
    .command("reset")
    .description("put the demo back as it first was, history and accounts included")
    .action(act(async () => (await import("./verbs/demo")).resetDemoVerb));
}

/** A verb takes its arguments and then its options, which the definitions above have checked. */
type Verb = (...input: never[]) => Promise<VerbOutput>;
type Act = (load: () => Promise<Verb>) => (this: Command) => Promise<void>;

async function problemOf(error: unknown): Promise<Problem> {
  return isRefusal(error) ? error.problem : (await import("../catalog/explain-failure")).toProblem(error);
}

/** Gives the exit status: 0 done, 1 refused or failed, 2 wrong usage. */
export async function runProgram(args: string[]): Promise<number> {
  let status = 0;
  const json = args.includes("--json");
  const program = new Command("setwise")
    .description("Conditional bulk changes to the PostgreSQL database that DATABASE_URL names.")
    .version(version)
    .option("--json", "print one JSON object on standard output")
    .option("--database <name>", "one of several configured databases (default: the first)", notBlank)
    .option("--demo", "use the embedded demo")
    .configureHelp({ showGlobalOptions: true })
    .showHelpAfterError("Add --help to see how it is used.")
    .helpCommand(false)
    .exitOverride();
  const act: Act = (load) =>
    async function () {
      const options = this.optsWithGlobals();
      if (json && (options.format ?? "json") !== "json")
        this.error(`error: --json cannot go with --format ${options.format}`);
      if (options.demo && options.database) this.error("error: --demo cannot go with --database");
      const answer = await (await load())(...([...this.processedArgs, options] as never[]));
      printOutput(answer, json);
      status = answer.failed ? 1 : 0;
    };
  for (const define of [serverVerbs, changingVerbs, auditVerbs]) define(program, act);

  const named = [...program.commands.map((verb) => verb.name()), "-h", "--help"];
  const serves = (args[0] ?? "-").startsWith("-") && !args.some((word) => named.includes(word));
  try {
    await program.parseAsync(serves ? ["serve", ...args] : args, { from: "user" });
    return status;
  } catch (error) {
    if (!(error instanceof CommanderError)) {
      printProblem(await problemOf(error), json);
      return 1;
    }
    if (error.exitCode === 0) return 0;
    if (json) printProblem({ code: "usage", message: error.message.replace(/^error: /, "") }, json);
    return 2;
  }
}
