// Tops a few random vectors up to full coverage, and compares that with generating every test.
import { generateTests, gradeFaults, loadNetlist } from 'gatewheel';

const alu = await loadNetlist('netlists/alu.xml');
const random = await gradeFaults(alu, { random: 10 });
const toppedUp = await generateTests(alu, { after: random });
const fresh = await generateTests(alu);

for (const [name, { vectors, summary }] of Object.entries({
  random,
  'topped up': toppedUp.result,
  fresh: fresh.result,
})) {
  console.log(`${name}: ${vectors} vectors, ${summary.testCoverage.toFixed(1)}% test coverage`);
}
console.log(`first added vector, and its response: ${toppedUp.text.split('\n')[0]}`);
