/**
 * The part of the network that a group of faults has lately disturbed. Each frame runs straight through it, which is
 * several times cheaper a node than following events. It grows the moment that a node on its edge differs, and is
 * started afresh now and then, so that it shrinks again.
 */
import { Difference, differenceHigh, differenceLow, events, Injection, touched } from './difference';
import { firstGate, firstNextState, firstSink, firstState, isState, Node, nodeCount, XOR } from './graph';
import { allocateMembers, chooseFrame, Member, NOT_AND, runBinaryAnds, runTernaryAnds } from './member';
import { allocate } from '../../../platform/assembly/memory';
import { LANES, Row, ROW, ROW_SHIFT, WORD } from './row';

/** The frames of which a member keeps the good values. */
export const EPOCH: i32 = 32;

/** The members are listed in `touched`, and are the nodes of `events`. */
let membersEnd: usize = 0;
/** Lists: the observed lines that have differed, and the state sources that have. */
export let shown: usize = 0;
export let shownEnd: usize = 0;
export let carried: usize = 0;
export let carriedEnd: usize = 0;
/** The offset in a good row of this epoch's frames. */
let epoch: usize = 0;
let withUnknowns: bool = false;

export function allocateRegion(): void {
  allocateMembers();
  membersEnd = touched;
  shown = shownEnd = allocate(4 * (firstNextState - firstSink));
  carried = carriedEnd = allocate(4 * (nodeCount - firstNextState));
}

export function regionSize(): u32 {
  return u32(membersEnd - touched) >> 2;
}

function differs(node: u32): bool {
  const row = usize(node) << ROW_SHIFT;
  return Row.any(differenceLow + row) || (withUnknowns && Row.any(differenceHigh + row));
}

export function join(node: u32): void {
  const member = Member.at(node);
  if (member.kind !== 0) return;
  events.add(node);
  store<u32>(membersEnd, node);
  membersEnd += 4;
  member.open(Node.at(node), withUnknowns);
  member.takeGoods(Node.at(node), epoch, withUnknowns);
  if (node >= firstGate) return;
  // A source reads its own row, which only a flip-flop has put back in every frame.
  if (isState(node)) carry(node);
  else member.first = differenceLow;
}

export function carry(source: u32): void {
  if (Node.at(source).carried) return;
  Node.at(source).carried = true;
  store<u32>(carriedEnd, source);
  carriedEnd += 4;
}

function joinReaders(record: Node): void {
  for (let list = record.readers, end = record.readersEnd; list < end; list += 4) join(load<u32>(list));
}

function followState(source: u32): void {
  carry(source);
  if (Node.at(source).injection === 0) joinReaders(Node.at(source));
  else join(source);
}

/** A node on the edge differs. */
function grow(node: u32): void {
  Member.at(node).edge = 0;
  if (node < firstSink) joinReaders(Node.at(node));
  else if (node >= firstNextState) followState(node - firstNextState + firstState);
  else {
    store<u32>(shownEnd, node);
    shownEnd += 4;
  }
}

/** Leaves nothing but the differences of the states. */
export function emptyRegion(): void {
  for (let entry = touched; entry < membersEnd; entry += 4) {
    const node = load<u32>(entry);
    Member.at(node).kind = 0;
    events.clearAround(node);
    if (isState(node)) continue;
    Row.clear(differenceLow + (node << ROW_SHIFT));
    if (withUnknowns) Row.clear(differenceHigh + (node << ROW_SHIFT));
  }
  membersEnd = touched;
  shownEnd = shown;
}

/** Starts from the flip-flops that differ now. */
export function restartRegion(frame: i32, ternary: bool): void {
  emptyRegion();
  epoch = (frame / EPOCH) * 4;
  withUnknowns = ternary;
  const end = carriedEnd;
  carriedEnd = carried;
  for (let entry = carried; entry < end; entry += 4) {
    const source = load<u32>(entry);
    Node.at(source).carried = false;
    if (differs(source)) followState(source);
  }
}

/** Keeps the region as it is for another epoch. */
export function renewRegion(frame: i32): void {
  epoch = (frame / EPOCH) * 4;
  for (let entry = touched, end = membersEnd; entry < end; entry += 4)
    Member.at(load<u32>(entry)).takeGoods(Node.at(load<u32>(entry)), epoch, withUnknowns);
}

/** The flip-flops all take their good states. */
export function forgetStates(): void {
  Difference.clear(carried, carriedEnd, true);
}

/** After `emptyRegion`, when a group is done. */
export function dropStates(): void {
  forgetStates();
  for (; carriedEnd > carried; carriedEnd -= 4) Node.at(load<u32>(carriedEnd - 4)).carried = false;
}

function evaluateAny(node: u32, frame: i32): void {
  const injection = Node.at(node).injection;
  const faultyWord = injection === 0 ? ROW : load<usize>(Injection.word(injection));
  frame &= LANES - 1;
  if (withUnknowns) {
    for (let word: usize = 0; word < ROW; word += WORD)
      Difference.evaluate(node, word, frame, true, word === faultyWord ? injection : 0);
    return;
  }
  const record = Node.at(node);
  const row = usize(node) << ROW_SHIFT;
  const first = Difference.lowRow(record.first, false);
  const second = Difference.lowRow(record.second, false);
  if (record.operation === XOR) {
    for (let word: usize = 0; word < ROW; word += WORD)
      v128.store(differenceLow + row + word, v128.xor(v128.load(first + word), v128.load(second + word)));
  } else {
    const third = Difference.lowRow(record.third, false);
    const choice = Difference.goodLow(record.first, 0, frame);
    const whenZero = Difference.goodLow(record.second, 0, frame);
    const whenOne = Difference.goodLow(record.third, 0, frame);
    const good = v128.bitselect(whenOne, whenZero, choice);
    for (let word: usize = 0; word < ROW; word += WORD) {
      const chosen = v128.bitselect(
        v128.xor(v128.load(third + word), whenOne),
        v128.xor(v128.load(second + word), whenZero),
        v128.xor(v128.load(first + word), choice),
      );
      v128.store(differenceLow + row + word, v128.xor(chosen, good));
    }
  }
  if (injection !== 0) Difference.evaluate(node, faultyWord, frame, false, injection);
}

/** Works out the differences of one frame. The sets are read afresh after each stop, since the region may have grown. */
export function sweepRegion(frame: i32): void {
  chooseFrame(frame);
  const queue = events;
  for (let above = queue.summary; above < queue.summaryEnd; above += 8) {
    for (let words = load<u64>(above); words !== 0; words = load<u64>(above) & (u64(-2) << ctz(words))) {
      const index = (u32(above - queue.summary) << 3) + u32(ctz(words));
      const word = queue.bits + (index << 3);
      for (let nodes = load<u64>(word); nodes !== 0; nodes = load<u64>(word) & (u64(-2) << ctz(nodes))) {
        nodes = withUnknowns ? runTernaryAnds(index << 6, nodes) : runBinaryAnds(index << 6, nodes);
        if (nodes === 0) break;
        const node = (index << 6) + u32(ctz(nodes));
        if (Member.at(node).kind & NOT_AND) evaluateAny(node, frame);
        if (Member.at(node).edge !== 0 && differs(node)) grow(node);
      }
    }
  }
}
