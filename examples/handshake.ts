// A testbench that shakes hands with a sequential multiplier, checks its answers and measures it.
import { loadNetlist, Testbench } from 'gatewheel';
import type { ProcessBody } from 'gatewheel/kernel';

const netlist = await loadNetlist('netlists/serial-multiplier.xml', { delay: 'annotated' });
const bench = new Testbench(netlist);
const clock = bench.clock('20ns', { port: 'clk' });
const [request, acknowledge] = [bench.line('request'), bench.line('acknowledge')];
const [a, b, product] = [bench.bus('a'), bench.bus('b'), bench.bus('product')];
const latency = bench.monitor('latency');
const activity = acknowledge.activity();
let right = 0;

function* multiply(left: number, times: number): ProcessBody<number> {
  request.value = 0;
  yield bench.condition(() => acknowledge.value === 0);
  yield clock.falls();
  [a.value, b.value, request.value] = [left, times, 1];
  const asked = bench.now;
  if (!(yield bench.within('400ns', acknowledge.rises()))) throw new Error(`no answer to ${left} x ${times}`);
  latency.record(bench.now - asked);
  return product.value;
}

bench.fork('tester', function* () {
  for (let left = 0; left < 16; left++) {
    for (let times = 0; times < 16; times++) {
      const answer = yield* multiply(left, times);
      if (answer !== left * times) throw new Error(`${left} x ${times} gave ${product.bits}`);
      right++;
    }
  }
  bench.stop();
});
bench.run({ until: '1ms' });

console.log(`${right} of 256 products are right, after ${bench.now} ns`);
console.log(`latency: ${latency.minimum} to ${latency.maximum} ns, mean ${latency.mean.toFixed(0)} ns`);
console.log(`acknowledge: ${activity.toggles} toggles, ${activity.timeAtOne} ns at 1`);
