/** The little procedural code that netlists hold: registers and their first values. */
import type { ExpressionParser } from './expression-parser.js';
import { refuseBehaviour, type AlwaysSyntax, type EventSyntax, type Statement } from './syntax.js';

const BEHAVIOURAL =
  /^(case[xz]?|for|forever|while|repeat|wait|fork|disable|force|release|assign|deassign|unique|priority|[#@-]|\$.*)$/;

export function parseStatement(parser: ExpressionParser): Statement {
  const { tokens } = parser;
  const location = tokens.location();
  if (BEHAVIOURAL.test(tokens.text)) refuseBehaviour(`a statement that starts with '${tokens.text}'`, location);
  let statement: Statement;
  tokens.enter();
  if (tokens.accept('begin')) {
    if (tokens.accept(':')) tokens.name('the name of the block');
    const statements: Statement[] = [];
    while (!tokens.accept('end')) statements.push(parseStatement(parser));
    statement = statements.length === 1 ? statements[0] : { kind: 'block', statements, ...location };
  } else if (tokens.accept('if')) {
    tokens.expect('(');
    const test = parser.expression();
    tokens.expect(')');
    const then = parseStatement(parser);
    const otherwise = tokens.accept('else') ? parseStatement(parser) : undefined;
    statement = { kind: 'if', test, then, otherwise, ...location };
  } else if (tokens.accept(';')) statement = { kind: 'block', statements: [], ...location };
  else {
    const target = parser.primary();
    const blocking = tokens.accept('=');
    if (!blocking && !tokens.accept('<=')) refuseBehaviour('this statement', location);
    statement = { kind: 'assign', target, blocking, hash: parser.hash(), value: parser.expression(), ...location };
    tokens.expect(';');
  }
  tokens.leave();
  return statement;
}

export function parseAlways(parser: ExpressionParser): AlwaysSyntax {
  const { tokens } = parser;
  const location = tokens.location();
  const events: EventSyntax[] = [];
  if (tokens.next() !== 'always_latch') {
    if (!tokens.accept('@')) refuseBehaviour('this always block', location);
    const bracketed = tokens.accept('(');
    if (!tokens.accept('*')) {
      do events.push({ edge: parser.edge(), signal: bracketed ? parser.expression() : parser.primary() });
      while (bracketed && (tokens.accept('or') || tokens.accept(',')));
    }
    if (bracketed) tokens.expect(')');
  }
  return { kind: 'always', events, body: parseStatement(parser), ...location };
}
