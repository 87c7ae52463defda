/** The Berkeley Logic Interchange Format, with what Yosys and ABC add to it. */
import { basename } from 'node:path';
import { diagnostic, fail } from '../../diagnostics/diagnostic.js';
import type { SourceFile } from '../../diagnostics/source.js';
import { suggestion } from '../../diagnostics/wording.js';
import type { Module } from '../../netlist/design.js';
import type { DesignReader, ReadContext } from '../reader.js';
import { Scanner } from '../text/scanner.js';
import { Model, type Line, type Word } from './model.js';

/** A backslash is part of a name unless it ends the line. */
const WORD = /[^\s#]*[^\s#\\](?:\\+(?![ \t]*(?:[\r\n]|$)))?|\\+/y;

const STATEMENTS = new Map<string, (model: Model, line: Line) => void>([
  ['.inputs', (model, line) => model.addInputs(line.slice(1))],
  ['.outputs', (model, line) => model.addOutputs(line.slice(1))],
  ['.clock', (model, line) => model.addClocks(line.slice(1))],
  ['.latch', (model, line) => model.latch(line)],
  ['.subckt', (model, line) => model.instance(line)],
  ['.gate', (model, line) => model.instance(line)],
  ['.cname', (model, line) => model.rename(line)],
  ['.conn', (model, line) => model.connect(line)],
  ['.barbuf', (model, line) => model.connect(line)],
]);

/** Notes and constraints for synthesis, which do not change what the circuit does. */
const IGNORED =
  /^\.(attr|area|cycle|clock_event|wire(_load_slope)?|(default_)?(input_(arrival|drive)|output_(required|load)|max_input_load))$/;

const REFUSALS = new Map([
  ['.param', 'have Yosys elaborate the parameters, and write the file without -param'],
  ['.search', 'name that file on the command line too, and remove this line'],
  ['.start_kiss', 'have the state machine encoded and written as logic'],
  ['.mlatch', 'write the cell with .gate or .subckt, with its clock as one of its pins'],
]);

class FileReader {
  readonly modules: Module[] = [];
  private readonly scanner: Scanner;
  private model: Model | undefined;
  private isBlackBox = false;
  private started = false;

  constructor(
    file: SourceFile,
    private readonly library: boolean,
    private readonly context: ReadContext,
  ) {
    this.scanner = new Scanner(file, { lineComment: '#', lineContinuation: true, lineEndsMatter: true });
    for (let line = this.line(); line; line = this.line()) this.statement(line);
    this.finishModel();
    if (!this.started) fail('empty-netlist', 'this file has no .model', { file, offset: 0 });
  }

  /** Passes blank lines, and tells whether there is more. */
  private hasMore(): boolean {
    while (!this.scanner.atEnd() && this.scanner.acceptLineEnd());
    return !this.scanner.atEnd();
  }

  private line(): Line | undefined {
    const { scanner } = this;
    if (!this.hasMore()) return undefined;
    const words: Word[] = [];
    while (!scanner.acceptLineEnd()) {
      const location = scanner.location();
      words.push({ text: scanner.match(WORD) ?? scanner.expected('a name'), location });
    }
    return words;
  }

  private finishModel(): void {
    if (this.model && !this.isBlackBox) this.modules.push(this.model.finish());
    this.model = undefined;
    this.isBlackBox = false;
  }

  private statement(line: Line): void {
    const [{ text, location }] = line;
    const directive = text.toLowerCase();
    if (directive === '.model' || directive === '.end') this.finishModel();
    if (directive === '.end' || IGNORED.test(directive)) return;
    if (!this.model) {
      if (this.started && directive !== '.model') fail('syntax', `expected .model, but found '${text}'`, location);
      const name = directive === '.model' ? line[1]?.text : undefined;
      this.model = new Model(name ?? basename(location.file.path).split('.')[0], location, this.library);
      this.started = true;
    }
    const read = STATEMENTS.get(directive);
    if (read) read(this.model, line);
    else if (directive === '.names') {
      const rows: Line[] = [];
      while (this.hasMore() && !this.scanner.sees('.')) rows.push(this.line()!);
      this.model.names(line, rows);
    } else if (directive === '.blackbox') this.isBlackBox = true;
    else if (directive === '.exdc') {
      // The rest of the model says where outputs do not matter, which changes none of them.
      for (let rest = this.line(); rest && rest[0].text.toLowerCase() !== '.end';) rest = this.line();
      this.finishModel();
    } else if (directive === '.delay') {
      this.context.report(
        diagnostic('warning', 'ignored-delay', 'the load-dependent delays of BLIF are not simulated'),
      );
    } else if (REFUSALS.has(directive))
      fail('unsupported', `${text} is not supported`, location, REFUSALS.get(directive));
    else if (directive !== '.model') {
      const hint = suggestion(directive, ['.model', '.names', '.end', ...STATEMENTS.keys()]);
      fail('syntax', `'${text}' is not a BLIF directive`, location, hint);
    }
  }
}

/** The first model is the top, unless another one uses it. */
export const readBlif: DesignReader = (files, context) => {
  const all = files.flatMap(({ source, library }) => new FileReader(source, library, context).modules);
  const modules = all.filter((module) => !module.cell);
  const first = modules.at(0)?.name;
  const isUsed = modules.some(({ instances }) => instances.some(({ type }) => type === first));
  return { modules, cells: all.filter((module) => module.cell), top: isUsed ? undefined : first };
};
