/**
 * What programs and scripts rely on. The records in fixtures/ only ever gain lines: a name that is gone, or has another
 * type, is a break. A new name fails too, until its line is added, so that nothing becomes public by accident.
 */
import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import typescript from 'typescript';
import { expect, test } from 'vitest';
import { COMMANDS } from '../../src/cli/commands/index.js';

function expectRecorded(name: string, lines: Iterable<string>) {
  const path = `test/compatibility/fixtures/${name}`;
  const present = [...new Set(lines)].sort();
  const recorded = readFileSync(path, 'utf8').split('\n').filter(Boolean);
  expect(
    recorded.filter((line) => !present.includes(line)),
    'gone or changed',
  ).toEqual([]);
  if (process.env.GATEWHEEL_RECORD) writeFileSync(path, `${present.join('\n')}\n`);
  else
    expect(
      present.filter((line) => !recorded.includes(line)),
      'new; GATEWHEEL_RECORD=1 records it',
    ).toEqual([]);
}

test('the commands, their flags and their choices', () => {
  const lines = COMMANDS.flatMap(({ name, flags }) =>
    Object.values(flags)
      .flatMap(Object.entries)
      .flatMap(([flag, { type, choices }]) =>
        (choices ?? [type === 'string' ? 'VALUE' : '']).map((value) => `${name} --${flag} ${value}`.trim()),
      ),
  );
  expectRecorded('flags.txt', lines);
});

test('the exports of both entry points, and their members, as the built package declares them', () => {
  const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
  const files = Object.values(exports).map(({ types }) => resolve(types));
  const program = typescript.createProgram(files, { module: typescript.ModuleKind.NodeNext, strict: true, types: [] });
  const checker = program.getTypeChecker();
  // The compiler lists the members of a union in the order in which it happened to meet them.
  const shown = (symbol) =>
    checker
      .typeToString(checker.getTypeOfSymbol(symbol), undefined, typescript.TypeFormatFlags.NoTruncation)
      .replace(/[\w"-]+( \| [\w"-]+)+/g, (union) => union.split(' | ').sort().join(' | '));
  const isPublic = ({ declarations = [] }) =>
    declarations.some(
      (each) =>
        each.getSourceFile().fileName.includes('/dist/') &&
        !(typescript.getCombinedModifierFlags(each) & typescript.ModifierFlags.NonPublicAccessibilityModifier),
    );
  const lines = Object.keys(exports).flatMap((entry, index) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(files[index])!)!).flatMap((alias) => {
      const symbol = checker.getAliasedSymbol(alias);
      const name = `gatewheel${entry.slice(1)} ${alias.name}`;
      if (!(symbol.flags & typescript.SymbolFlags.Type)) return [`${name}: ${shown(symbol)}`];
      const members = checker.getDeclaredTypeOfSymbol(symbol).getProperties().filter(isPublic);
      return [name, ...members.map((member) => `${name}.${member.name}: ${shown(member)}`)];
    }),
  );
  expectRecorded('exports.txt', lines);
});
