import type { Edge } from '../../netlist/design.js';
import type { ExpressionParser } from './expression-parser.js';
import type { CheckSyntax, EventSyntax, Node, PathSyntax } from './syntax.js';

/** `posedge`, `negedge`, or `edge [01, x1]`, which counts as one of those if all its transitions go one way. */
function parseEdge(parser: ExpressionParser): Edge | undefined {
  const { tokens } = parser;
  if (!tokens.accept('edge')) return parser.edge();
  if (!tokens.accept('[')) return undefined;
  let text = '';
  while (!tokens.accept(']')) text += /^[01xz,]+$/i.test(tokens.text) ? tokens.next() : tokens.expected("']'");
  const rising = text.split(',').map((pair) => pair[0] === '0' || pair[1] === '1');
  return rising.every(Boolean) ? 'rise' : rising.some(Boolean) ? undefined : 'fall';
}

export function parseCheck(parser: ExpressionParser): CheckSyntax {
  const { tokens } = parser;
  const location = tokens.location();
  const task = tokens.next();
  tokens.expect('(');
  const values = tokens.list((): EventSyntax | undefined => {
    if (tokens.sees(',') || tokens.sees(')')) return undefined;
    const edge = parseEdge(parser);
    const signal = parser.triple();
    return { edge, signal, condition: tokens.accept('&&&') ? parser.expression() : undefined };
  });
  tokens.expect(')');
  tokens.expect(';');
  return { kind: 'check', task, values, ...location };
}

export function parsePath(parser: ExpressionParser): PathSyntax {
  const { tokens } = parser;
  const location = tokens.location();
  const terminals = (): Node[] => tokens.list(() => parser.primary());
  // Polarity and the data source describe the path for timing analysis; simulation does not use them.
  const skipPolarity = (): boolean => tokens.accept('+') || tokens.accept('-');
  const condition = tokens.accept('ifnone') ? 'ifnone' : tokens.accept('if') ? parser.primary() : undefined;
  if (!tokens.accept('(')) tokens.expected("a path, a timing check or 'endspecify'");
  const edge = parseEdge(parser);
  const from = terminals();
  skipPolarity();
  const full = tokens.accept('*>');
  if (!full && !tokens.accept('=>')) tokens.expected("'=>' or '*>'");
  const bracketed = tokens.accept('(');
  const to = terminals();
  skipPolarity();
  if (tokens.accept(':') || tokens.accept('+:') || tokens.accept('-:')) parser.expression();
  if (bracketed) tokens.expect(')');
  tokens.expect(')');
  tokens.expect('=');
  const listed = tokens.accept('(');
  const delay = tokens.list(() => parser.triple());
  if (listed) tokens.expect(')');
  tokens.expect(';');
  return { kind: 'path', from, to, full, edge, condition, delay, ...location };
}
