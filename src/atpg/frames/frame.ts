import type { Network } from '../../fault/parallel/layout.js';

/** What the search needs of a network. */
export interface Frame extends Pick<
  Network,
  | 'nodeCount'
  | 'operations'
  | 'operands'
  | 'firstState'
  | 'firstPulse'
  | 'firstGate'
  | 'firstSink'
  | 'firstNextState'
  | 'sites'
> {
  /**
   * If given, the sources from `firstPulse` on are not pulses. Each belongs to one of these places in `circuit.inputs`,
   * and is 1 when the test leaves that input at Z, for the circuit to drive.
   */
  readonly releases?: readonly number[];
}
