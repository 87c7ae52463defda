/** The outputs and the exit status that `faults`, `atpg` and `merge` share. */
import type { FaultResult } from '../fault/result.js';
import { percent } from '../report/text/layout.js';
import { DONE, FINDING, switchFlag, valueFlag, type FlagGroup } from './command.js';
import type { Flags } from './flags.js';
import { HTML_FLAG, JSON_FLAG } from './options.js';
import type { Terminal } from './terminal.js';

export const RESULT_FLAGS: FlagGroup = {
  'min-coverage': valueFlag('Exit with status 1 if the fault coverage is under this percentage'),
  details: switchFlag('Also show coverage by module and by vector, and the faults that are left'),
  ...JSON_FLAG,
  csv: valueFlag('Write a row for each fault'),
  ...HTML_FLAG,
};

/** Opens the outputs before the work. The result writes them, and gives the exit status. */
export function openFaultOutputs(flags: Flags, terminal: Terminal): (result: FaultResult) => Promise<number> {
  const minimum = flags.percentage('min-coverage') ?? 0;
  const writeJson = terminal.openJson(flags.text('json'));
  const csv = terminal.open('csv', flags.text('csv'));
  const html = terminal.open('html', flags.text('html'));
  return async (result) => {
    const { formatFaults, formatFaultDetails } = await import('../report/text/faults.js');
    const { faultCoverage } = result.summary;
    const tooLow = faultCoverage < minimum;
    writeJson(result);
    if (csv) (await import('../report/csv.js')).writeFaultsCsv(result, csv);
    html?.write((await import('../report/html/faults.js')).faultsPage(result));
    terminal.print((paint) => [
      ...formatFaults(result, paint),
      ...(flags.isSet('details') ? ['', ...formatFaultDetails(result, paint)] : []),
      ...(tooLow
        ? [paint('red', `The fault coverage, ${percent(faultCoverage)}, is under the minimum of ${minimum}%.`)]
        : []),
    ]);
    return tooLow || result.partial || result.mismatchCount ? FINDING : DONE;
  };
}
