import type { Measured } from "../../models/corrections/conditions.js";
import { commentLines } from "./comment-text.js";
import type { Syntax, Table } from "./syntax.js";

export interface Branch {
  /** Without one, the branch takes all that is left. */
  condition: string | undefined;
  write(): void;
}

/** The body of one function as it is written, with the variables and tables that its language must declare. */
export class Routine {
  readonly lines: string[] = [];
  readonly reals = new Set<string>();
  readonly integers = new Set<string>();
  readonly tables: Table[] = [];
  /** The length of the list `x`, which holds the delay's derivatives by the parameters. */
  partials = 0;
  private depth = 0;

  constructor(
    readonly syntax: Syntax,
    private readonly inputs: ReadonlyMap<Measured, string>,
  ) {}

  readonly argumentFor = (measured: Measured): string => String(this.inputs.get(measured));

  add(...lines: string[]): void {
    for (const line of lines) this.lines.push(this.syntax.indent.repeat(this.depth) + line);
  }

  comment(text: string): void {
    this.add(...commentLines(text).map(this.syntax.comment));
  }

  /** Opens a paragraph of statements. */
  heading(text: string): void {
    if (this.lines.length > 0) this.lines.push("");
    this.comment(text);
  }

  /** For a target that is declared elsewhere. */
  assign(target: string, ...lines: string[]): void {
    this.add(...this.syntax.assign(target, lines));
  }

  setReal(name: string, ...lines: string[]): void {
    this.reals.add(name);
    this.assign(name, ...lines);
  }

  setInteger(name: string, value: string): void {
    this.integers.add(name);
    this.assign(name, value);
  }

  /** Sets the element of `x` that is `i` from its start, and returns its name. */
  setPartial(i: number, ...lines: string[]): string {
    const target = this.syntax.element("x", this.index(i));
    this.partials = Math.max(this.partials, i + 1);
    this.assign(target, ...lines);
    return target;
  }

  index(fromZero: number): string {
    return String(fromZero + this.syntax.firstIndex);
  }

  when(condition: string, write: () => void): void {
    this.choose([{ condition, write }]);
  }

  giveUpIf(condition: string): void {
    this.when(condition, () => this.add(this.syntax.giveUp));
  }

  choose(branches: readonly Branch[]): void {
    const { syntax } = this;
    if (branches[0].condition === undefined) {
      branches[0].write();
      return;
    }
    for (const [i, { condition, write }] of branches.entries()) {
      if (condition === undefined) this.add(syntax.else);
      else this.add(i === 0 ? syntax.if(condition) : syntax.elseIf(condition));
      this.nested(write);
    }
    this.add(...syntax.endIf);
  }

  loop(index: string, count: number, write: () => void): void {
    this.integers.add(index);
    this.add(this.syntax.loop(index, count));
    this.nested(write);
    this.add(...this.syntax.endLoop);
  }

  private nested(write: () => void): void {
    this.depth++;
    write();
    this.depth--;
  }
}
