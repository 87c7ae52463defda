import type { Command } from '../command.js';
import { atpgCommand } from './atpg.js';
import { convertCommand } from './convert.js';
import { diagnoseCommand } from './diagnose.js';
import { faultsCommand } from './faults.js';
import { infoCommand } from './info.js';
import { loopsCommand } from './loops.js';
import { mergeCommand } from './merge.js';
import { simCommand } from './sim.js';

/** In the order of the help. */
export const COMMANDS: readonly Command[] = [
  simCommand,
  loopsCommand,
  faultsCommand,
  atpgCommand,
  mergeCommand,
  diagnoseCommand,
  infoCommand,
  convertCommand,
];
