/**
 * Makes a small set of tests. The faults that random vectors seldom detect go first. Each test starts from the hardest
 * fault left, takes in every other that a short search can add, has its free bits filled, and is graded.
 */
import type { FaultSetup } from '../fault/engine.js';
import type { FaultUniverse } from '../fault/universe.js';
import type { Netlist } from '../netlist/netlist.js';
import type { VectorStimulus } from '../netlist/stimulus.js';
import { cover } from './cover.js';
import { Decider, type Decision } from './decider.js';
import { Grader } from './grader.js';
import type { Target } from './model.js';
import type { OpenSolver } from './sat/solver.js';
import { Filler, type Test } from './tests.js';
import { aimAtClasses, viewForTests, type View } from './view.js';

export interface GenerationTask {
  readonly netlist: Netlist;
  /** With a stimulus of vectors, of which only the way that they are applied counts. */
  readonly setup: FaultSetup;
  readonly universe: FaultUniverse;
  /** One of each class. */
  readonly faults: Int32Array;
  readonly seed: number;
  readonly effort: number;
  readonly openSolver: OpenSolver;
}

export interface Generation {
  readonly tests: readonly Test[];
  /** By class, for those that are known to have no test, or that were given up. */
  readonly settled: ReadonlyMap<number, 'redundant' | 'aborted'>;
}

interface Quarry {
  readonly fault: number;
  readonly target: Target;
  readonly isSure: boolean;
  /** A cube for it alone, if it is hard enough to have been given one. */
  literals: readonly number[] | undefined;
  /** A random test that detects it. */
  example: Test | undefined;
  hardness: number;
}

/** The random tests that rank the faults, and the detections after which a fault counts as easy. */
const RANKING_TESTS = 1024;
const SLOW_RANKING_TESTS = 4;
const EASY_DETECTIONS = 256;
/** The random tests that are tried on what the search cannot aim at. */
const BLIND_TESTS = 64;
/** The tests that are tried near a cube: so many that only fill it, and then each with one of its bits turned over. */
const NEAR_TESTS = 256;
const FILLS = 32;
/** With fewer faults waiting, it costs more than it saves. */
const LEAST_WAITING = 150;
const BACKTRACKS = 2;
/** A test is closed after this much work for each node of the model, or this little in all, without a fault being added. */
const PATIENCE = 20;
const LEAST_PATIENCE = 50_000;
/** A pass that takes no more work than this is followed by a second. */
const CHEAP_WORK = 20_000_000;
/** Between passes: the detections that are counted, and the share of the tests after which one is late. */
const RARE_DETECTIONS = 8;
const LATE = 0.6;

class Generator {
  private readonly view: View;
  private readonly decider: Decider;
  private readonly filler: Filler;
  private readonly grader: Grader;
  /** For faults that can at best be possibly detected, which grading here does not count. */
  private readonly weakCubes: (readonly number[])[] = [];
  private readonly settled = new Map<number, 'redundant' | 'aborted'>();

  constructor(private readonly task: GenerationTask) {
    const { netlist, setup, seed, openSolver, effort } = task;
    this.view = viewForTests(netlist, setup);
    this.decider = new Decider(this.view.model, openSolver, effort);
    this.filler = new Filler(this.view, setup.stimulus as VectorStimulus, seed);
    this.grader = new Grader(setup, this.randomTests(BLIND_TESTS));
  }

  run(): Generation {
    const { grader, settled } = this;
    const { universe, faults } = this.task;
    const quarries: Quarry[] = [];
    aimAtClasses(this.view, universe, faults).forEach(({ target, isSure }, place) => {
      if (target)
        quarries.push({ fault: faults[place], target, isSure, literals: undefined, example: undefined, hardness: 0 });
      else if (isSure) settled.set(universe.classOf[faults[place]], 'redundant');
    });
    quarries.sort(({ target: one }, { target: other }) => one.site - other.site || one.launch - other.launch);
    let tests = this.fewestFor(this.ranked(quarries.filter(({ fault }) => grader.isQuick(fault))));
    const slow = quarries.filter(({ fault }) => !grader.isQuick(fault));
    tests = tests.concat(this.pursue(this.ranked(this.missedBy(tests, slow))));

    const open = faults.filter((fault) => settled.get(universe.classOf[fault]) !== 'redundant');
    const { count } = grader.grade(tests, open);
    const blind = this.randomTests(BLIND_TESTS);
    const { first } = grader.grade(
      blind,
      open.filter((_, place) => count[place] === 0),
    );
    const lucky = new Set(first);
    tests.push(...blind.filter((_, place) => lucky.has(place)));
    return { tests: [...cover(grader, tests, open), ...this.weakTests()], settled };
  }

  private randomTests(count: number): Test[] {
    return Array.from({ length: count }, () => this.filler.fill());
  }

  private missedBy(tests: readonly Test[], quarries: readonly Quarry[]): Quarry[] {
    const { count } = this.grader.grade(tests, faultsOf(quarries));
    return quarries.filter((_, place) => count[place] === 0);
  }

  /** Hardest first, and without those that have no test. */
  private ranked(quarries: Quarry[]): Quarry[] {
    const { grader } = this;
    const { cube } = this.decider;
    if (quarries.length === 0) return [];
    const isCheap = grader.takesBatches && grader.isQuick(quarries[0].fault);
    const random = this.randomTests(isCheap ? RANKING_TESTS : SLOW_RANKING_TESTS);
    const { count, first } = grader.grade(random, faultsOf(quarries), EASY_DETECTIONS);
    cube.reset();
    const costs = quarries.map(({ target }) => cube.costOf(target));
    this.giveCubes(quarries.filter((_, place) => count[place] === 0));
    quarries.forEach((quarry, place) => {
      if (count[place] > 0) quarry.example = random[first[place]];
      quarry.hardness = quarry.literals?.length ?? -count[place] - 1 / (2 + costs[place]);
    });
    return quarries
      .filter(({ literals }, place) => count[place] > 0 || literals !== undefined)
      .sort((one, other) => other.hardness - one.hardness);
  }

  /** The solver is dear, so tests near each of its answers are tried on the other faults that wait for it. */
  private giveCubes(quarries: readonly Quarry[]): void {
    const { decider, filler, grader } = this;
    let waiting = quarries.filter((quarry) => {
      const decision = decider.search(quarry.target);
      if (decision !== undefined) this.note(quarry, decision);
      return decision === undefined;
    });
    for (let quarry; (quarry = waiting.shift());) {
      const isWorthTrying = waiting.length >= LEAST_WAITING && grader.takesBatches && grader.isQuick(quarry.fault);
      if (!this.note(quarry, decider.solve(quarry.target)) || !isWorthTrying) continue;
      const literals = quarry.literals!;
      const near = Array.from({ length: NEAR_TESTS }, (_, index) => {
        const changed = index % (literals.length + FILLS);
        return filler.fill(literals.map((literal, place) => literal ^ +(place + FILLS === changed)));
      });
      const { first } = grader.grade(near, faultsOf(waiting));
      waiting = waiting.filter(
        (other, place) =>
          first[place] < 0 || !this.note(other, decider.learn(other.target, filler.literalsOf(near[first[place]]))),
      );
    }
  }

  /** Gives it its cube, or notes why there is none. */
  private note(quarry: Quarry, decision: Decision): boolean {
    if (typeof decision === 'string') {
      if (decision === 'aborted' || (decision === 'redundant' && quarry.isSure))
        this.settled.set(this.task.universe.classOf[quarry.fault], decision);
    } else if (decision.goal === 'possible') this.weakCubes.push(decision.literals);
    else quarry.literals = decision.literals;
    return quarry.literals !== undefined;
  }

  /** If it is cheap, tries again, with those faults first that few tests detected or that held the last tests up. */
  private fewestFor(quarries: readonly Quarry[]): Test[] {
    const { grader, decider } = this;
    const workBefore = decider.cube.work;
    const tests = this.pursue(quarries);
    if (!grader.takesBatches || tests.length <= 1 || decider.cube.work - workBefore > CHEAP_WORK) return tests;
    const { count, first } = grader.grade(tests, faultsOf(quarries), RARE_DETECTIONS);
    const ranks = count.map((times, place) => (times === 1 && first[place] > LATE * tests.length ? 0 : times));
    const places = [...quarries.keys()].sort((one, other) => ranks[one] - ranks[other]);
    const others = this.pursue(places.map((place) => quarries[place]));
    return others.length < tests.length ? others : tests;
  }

  private pursue(inOrder: readonly Quarry[]): Test[] {
    const tests: Test[] = [];
    let quarries = [...inOrder];
    for (let first; (first = quarries.shift());) {
      const test = this.filler.fill(this.extended((first.literals ??= this.cubeFor(first)), quarries));
      tests.push(test);
      quarries = this.missedBy([test], quarries);
    }
    return tests;
  }

  /** A cube with as many of the other faults added as will fit. */
  private extended(start: readonly number[], others: readonly Quarry[]): readonly number[] {
    const { cube } = this.decider;
    const patience = Math.max(LEAST_PATIENCE, PATIENCE * this.view.model.nodeCount);
    cube.reset();
    cube.add(start);
    for (let place = 0, lastGain = cube.work; place < others.length && cube.work - lastGain <= patience; place++) {
      const { target, literals } = others[place];
      if (cube.costOf(target) === Infinity) continue;
      const outcome = cube.extend(target, BACKTRACKS);
      if (outcome === 'found' || (outcome === 'gave-up' && literals && cube.adopt(target, literals)))
        lastGain = cube.work;
    }
    return cube.literals;
  }

  /** For a fault that a random test detects. */
  private cubeFor({ target, example }: Quarry): readonly number[] {
    const decision = this.decider.search(target);
    return (typeof decision === 'object' ? decision : this.decider.learn(target, this.filler.literalsOf(example!)))
      .literals;
  }

  /** Packs the cubes that do not clash. */
  private weakTests(): Test[] {
    const packs: Set<number>[] = [];
    for (const literals of this.weakCubes.toSorted(
      (one, other) => other.length - one.length || (`${one}` < `${other}` ? -1 : 1),
    )) {
      const pack = packs.find((each) => literals.every((literal) => !each.has(literal ^ 1)));
      if (pack) for (const literal of literals) pack.add(literal);
      else packs.push(new Set(literals));
    }
    return packs.map((pack) => this.filler.fill([...pack]));
  }
}

function faultsOf(quarries: readonly Quarry[]): Int32Array {
  return new Int32Array(quarries.map(({ fault }) => fault));
}

export function generate(task: GenerationTask): Generation {
  return new Generator(task).run();
}
