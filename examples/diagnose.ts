// Plays a faulty adder on a pretend tester, and then finds the fault from its failing outputs alone.
import { describeNetlist, diagnose, loadNetlist, simulate } from 'gatewheel';

const adder = await loadNetlist('netlists/adder.xml');
const { outputs } = describeNetlist(adder);
const test = { random: 40 };
const { responses: good = [] } = await simulate(adder, test);
const { responses: seen = [] } = await simulate(adder, { ...test, inject: 'b[2] sa1' });

const failures = seen.flatMap((response, index) =>
  outputs.filter((_, place) => response[place] !== good[index][place]).map((point) => ({ vector: index + 1, point })),
);
const [best] = (await diagnose(adder, { ...test, failures })).candidates;
console.log(`${failures.length} failures; best match ${best.score}%:`);
for (const { instance, pin, net, type } of best.faults) console.log(`  ${instance ?? net}/${pin} ${type}`);
