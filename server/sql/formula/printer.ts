import type {
  A_Const,
  A_Indirection,
  CommonTableExpr,
  FuncCall,
  Node,
  SelectStmt,
  TypeCast,
  WindowDef,
} from "libpg-query";
import { Deparser } from "pgsql-deparser";
import { literal, name } from "../../kernel/fragment";
import { as, kindOf, namesOf } from "./tree";

type Context = Parameters<Deparser["A_Const"]>[1];

const COMPOUND = new Set("A_Expr BoolExpr BooleanTest CollateClause JsonIsPredicate NullTest SubLink".split(" "));

function quotedWindow(window: WindowDef): WindowDef {
  return {
    ...window,
    name: window.name && name(window.name).text,
    refname: window.refname && name(window.refname).text,
  };
}

/** The deparser, mended where it drops brackets, quotes or words. */
export class Printer extends Deparser {
  constructor(private readonly bracketAll: boolean) {
    super([], { pretty: false });
  }

  override visit(node: Node, context?: Context): string {
    const text = super.visit(node, context);
    const infix = COMPOUND.has(kindOf(node)) || as(node, "FuncCall")?.funcformat === "COERCE_SQL_SYNTAX";
    return this.bracketAll && infix ? `(${text})` : text;
  }

  override A_Const(node: A_Const, context: Context): string {
    return node.sval ? literal(node.sval.sval ?? "").text : super.A_Const(node, context);
  }

  override A_Indirection(node: A_Indirection, context: Context): string {
    const steps = (node.indirection ?? []).map((step) => {
      if ("A_Indices" in step) return this.visit(step, context);
      return "String" in step ? `.${name(step.String.sval ?? "").text}` : ".*";
    });
    return `(${this.visit(node.arg as Node, context)})${steps.join("")}`;
  }

  override CommonTableExpr(node: CommonTableExpr, context: Context): string {
    return super.CommonTableExpr({ ...node, ctename: name(node.ctename ?? "").text }, context);
  }

  override WindowDef(node: WindowDef, context: Context): string {
    return super.WindowDef(quotedWindow(node), context);
  }

  override FuncCall(node: FuncCall, context: Context): string {
    const [only, second] = node.args ?? [];
    if (node.funcformat === "COERCE_SQL_SYNTAX" && namesOf(node.funcname)[1] === "timezone" && only && !second) {
      return `((${this.visit(only, context)}) AT LOCAL)`;
    }
    // The deparser would turn pg_catalog.btrim(x) into TRIM(BOTH FROM x).
    const { funcname, args = [], funcformat, location: _, ...clauses } = node;
    if (this.bracketAll && funcformat === "COERCE_EXPLICIT_CALL" && Object.keys(clauses).length === 0) {
      const names = namesOf(funcname).map((part) => name(part).text);
      return `${names.join(".")}(${args.map((arg) => this.visit(arg, context)).join(", ")})`;
    }
    return super.FuncCall({ ...node, over: node.over && quotedWindow(node.over) }, context);
  }

  override TypeCast(node: TypeCast, context: Context): string {
    const type = node.typeName;
    // An interval's modifier is a bit mask, which only its keywords can say.
    if (!this.bracketAll || !type || (namesOf(type.names).at(-1) === "interval" && type.typmods))
      return super.TypeCast(node, context);
    const names = namesOf(type.names).map((part) => name(part).text);
    const modifier = type.typmods ? `(${type.typmods.map((part) => this.visit(part, context)).join(", ")})` : "";
    const bounds = (type.arrayBounds ?? []).map((bound) => `[${as(bound, "Integer")?.ival ?? 0}]`.replace("-1", ""));
    return `CAST(${this.visit(node.arg as Node, context)} AS ${names.join(".")}${modifier}${bounds.join("")})`;
  }

  override SelectStmt(node: SelectStmt, context: Context): string {
    if (node.limitOption === "LIMIT_OPTION_WITH_TIES" && node.limitCount) {
      const rest = this.SelectStmt({ ...node, limitCount: undefined, limitOption: "LIMIT_OPTION_DEFAULT" }, context);
      return `${rest} FETCH FIRST (${this.visit(node.limitCount, context)}) ROWS WITH TIES`;
    }
    return super.SelectStmt(node, context);
  }
}
