export { generateTests, type GeneratedTests, type TestOptions } from './api/atpg.js';
export { convertNetlist, type Conversion, type NetlistFormat } from './api/convert.js';
export { diagnose, type Diagnosis, type DiagnosisOptions } from './api/diagnose.js';
export { formatFaultList, gradeFaults, type FaultOptions } from './api/faults.js';
export { describeNetlist, type NetlistInfo } from './api/info.js';
export { loadNetlist, type Input, type LoadOptions } from './api/load.js';
export { findLoops, type LoopOptions, type LoopsResult } from './api/loops.js';
export { mergeResults, readResult } from './api/merge.js';
export { simulate, type SimulationOptions } from './api/simulate.js';
export type { Progress } from './campaign/progress.js';
export { formatDiagnostic, GatewheelError, type Diagnostic } from './diagnostics/diagnostic.js';
export { coverageByModule, coverageByVector, coverageInterval, idleVectors } from './fault/analysis.js';
export type { FaultRecord, FaultResult, FaultSummary } from './fault/result.js';
export type { TextSink } from './formats/text/write.js';
export type { Loop, SimulatedLoop } from './logic/loop-report.js';
export type { ProvedLoop } from './logic/proved-loop.js';
export type { SimulationResult } from './logic/simulation-result.js';
export type { Netlist } from './netlist/netlist.js';
export {
  Testbench,
  type Bit,
  type Bus,
  type ClockOptions,
  type Line,
  type LineActivity,
  type TestbenchOptions,
  type TestbenchTime,
} from './logic/testbench.js';
