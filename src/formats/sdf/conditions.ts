/** An SDF's conditions are Verilog expressions, except for how their names are escaped. */
import type { SourceFile } from '../../diagnostics/source.js';
import type { Scanner } from '../text/scanner.js';
import { ExpressionParser } from '../verilog/expression-parser.js';
import { Preprocessor } from '../verilog/preprocessor.js';
import type { Node } from '../verilog/syntax.js';
import { Tokens } from '../verilog/tokens.js';

const NAME = /(?!\d)(?:[\w$]|\\\S){1,10000}/y;

class NoDirectives extends Preprocessor {
  override directive(): void {
    this.input.scanner.fail('an SDF has no compiler directives');
  }
}

class ConditionTokens extends Tokens {
  protected override read(scanner: Scanner, code: number): void {
    const name = scanner.match(NAME);
    if (name === undefined) super.read(scanner, code);
    else this.take('escaped', `\\${name.replace(/\\(.)/g, '$1')}`);
  }
}

/** The condition at that offset, and the offset of what follows it. */
export function parseCondition(file: SourceFile, offset: number): { node: Node; end: number } {
  const tokens = new ConditionTokens(new NoDirectives());
  tokens.preprocessor.open(file, offset);
  tokens.next();
  return { node: new ExpressionParser(tokens, 'typ').expression(), end: tokens.offset };
}

/** Some libraries name the net that carries a condition after its function, such as `~D&R`. */
export function conditionInName(name: string): Node | undefined {
  if (name.length > 200 || !/^[~!]?[a-z]\w*([&|][~!]?[a-z]\w*)*$/i.test(name) || /^\w+$/.test(name)) return undefined;
  return parseCondition({ path: '', text: name }, 0).node;
}
