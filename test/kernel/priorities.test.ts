import { expect, test } from 'vitest';
import { Simulation, type Process } from '../../src/kernel/index.js';
import { seededRandom } from '../support/random.js';
import { logged } from './logged.js';

function permutations(items: number[]): number[][] {
  if (items.length === 0) return [[]];
  return items.flatMap((item, index) => permutations(items.toSpliced(index, 1)).map((rest) => [item, ...rest]));
}

/** Each node acts at every whole time, on what its predecessors have sent; odd ones wait to be told first. */
function network(edges: number[][], order: number[], declared: boolean) {
  const simulation = new Simulation();
  const inboxes = order.map(() => simulation.variable('inbox', [] as string[]));
  const results = order.map((): string[] => []);
  const processes: Process[] = [];
  for (const node of order) {
    const inbox = inboxes[node];
    const told = node % 2 === 1 && edges.some(([, to]) => to === node);
    processes[node] = simulation.fork(`node ${9 - node}`, function* () {
      for (;;) {
        yield told ? simulation.condition(() => inbox.value.length > 0) : 1;
        const message = `${node}(${inbox.value})`;
        inbox.value = [];
        results[node].push(message);
        for (const [from, to] of edges) if (from === node) inboxes[to].value = [...inboxes[to].value, message];
      }
    });
  }
  if (declared) for (const [from, to] of edges) processes[from].influences(processes[to]);
  simulation.run({ until: 2 });
  return results;
}

test('an acyclic model gives one result for every order of creation, which it does not without the declarations', () => {
  const edges = ['01', '02', '13', '23', '34', '04', '54'].map((edge) => [...edge].map(Number));
  const orders = permutations([0, 1, 2, 3, 4, 5]);
  const outcomes = (declared: boolean) => new Set(orders.map((order) => String(network(edges, order, declared))));
  expect(outcomes(true).size).toBe(1);
  expect(outcomes(false).size).toBeGreaterThan(1);
  expect(network(edges, orders[0], true)[4]).toEqual(Array(2).fill('4(5(),0(),3(2(0()),1(0())))'));
});

test('so do random acyclic models, where each process runs once an instant, after all that influence it', () => {
  const { chance, shuffled } = seededRandom(3);
  const nodes = [0, 1, 2, 3, 4, 5, 6, 7];
  for (let trial = 0; trial < 40; trial++) {
    const edges = nodes.flatMap((from) => nodes.filter((to) => to > from && chance(0.35)).map((to) => [from, to]));
    const results = network(edges, nodes, true);
    for (const [from, to] of edges)
      expect(results[to]).toEqual(Array(2).fill(expect.stringContaining(results[from][0])));
    expect(network(shuffled(edges), shuffled(nodes), true)).toEqual(results);
  }
});

test('a failure of predictability is reported with its cycle', () => {
  const { simulation, run, say } = logged();
  const [feeder, a, b, c] = ['feeder', 'a', 'b', 'c'].map((name) => simulation.fork(name, say('', 1, 5)));
  feeder.influences(a.influences(b.influences(c)));
  simulation.run({ until: 0.5 });
  c.influences(a);
  const names = expect.toSatisfy((found: string[]) => 'abcabc'.includes(found.join('')) && found.length === 3);
  expect(run).toThrow(expect.objectContaining({ code: 'unpredictable', time: 1, names }));
  expect(run).toThrow(expect.objectContaining({ message: expect.stringMatching(/(. -> ){3}./) }));
});

test('a newcomer takes a gap, and all are renumbered only when there is no room', () => {
  const { simulation, run, say } = logged();
  const { priorities } = simulation['driver'];
  const fork = (name: string) => simulation.fork(name, say(name, 100 - simulation.now));
  const [last, first] = [fork('last'), fork('first')];
  first.influences(last);
  const renumberings: number[] = [];
  let previous = first;
  for (let index = 0; index < 60; index++) {
    simulation.run({ until: index });
    renumberings.push(priorities.renumberings);
    const newcomer = fork(`n${99 - index}`).influences(last);
    previous.influences(newcomer);
    previous = newcomer;
  }
  expect([renumberings[40], renumberings[59]]).toEqual([1, 2]);
  const names = ['first', ...Array.from({ length: 60 }, (_, index) => `n${99 - index}`), 'last'];
  expect(run()).toBe(names.map((name) => `${name}@100`).join(' '));
});

test('the order may reverse once the process between has ended', () => {
  const { simulation, run, say } = logged();
  const [a, b] = ['a', 'b'].map((name) => simulation.fork(name, say(name, 5)));
  a.influences(simulation.fork('old link', say('old', 1)).influences(b));
  simulation.run({ until: 2 });
  b.influences(simulation.fork('new link', say('new', 3)).influences(a));
  simulation.fork('cancelled', say('never')).influences(a).cancel();
  expect(run()).toBe('old@1 b@5 new@5 a@5');
});
