// Grades two tests of the sample ALU as one suite, and shows where the rest of the faults are.
import { coverageByModule, gradeFaults, loadNetlist } from 'gatewheel';

const alu = await loadNetlist('netlists/alu.xml');
const first = await gradeFaults(alu, { random: 10, seed: 1 });
const both = await gradeFaults(alu, { random: 10, seed: 2, after: first });

console.log(`first test: ${first.summary.faultCoverage.toFixed(1)}%`);
console.log(`both tests: ${both.summary.faultCoverage.toFixed(1)}%`);
for (const { module, undetected } of coverageByModule(both).slice(0, 3)) {
  console.log(`${module || 'top'}: ${undetected} left`);
}
