export type { Appointment, AppointmentBook, AppointmentBookOptions } from './appointments.js';
export type { TraceEntry } from './driver.js';
export { SimulationError, type SimulationErrorCode } from './errors.js';
export type { EventCounts } from './executive.js';
export { EVENT_LISTS, type EventListName } from './lists/by-name.js';
export type { TraversalMeter } from './lists/event-list.js';
export type { TwoLevelSettings } from './lists/two-level-list.js';
export type { WallClock } from './pacing.js';
export type { Process, ProcessBody, ProcessState } from './process.js';
export type { RandomStream } from './random.js';
export type { ScheduledEvent } from './scheduled-event.js';
export type { Discipline, Semaphore, SemaphoreMonitors } from './semaphore.js';
export {
  Simulation,
  type BlockedProcess,
  type PacedRunOptions,
  type RunEnd,
  type RunOptions,
  type SimulationOptions,
} from './simulation.js';
export type { Condition, ConditionMonitors, StateVariable } from './state.js';
export type { ConfidenceInterval } from './statistics/batch-means.js';
export type { Bin, HistogramOptions } from './statistics/histogram.js';
export type { Monitor, MonitorOptions, StoppingRule, Weighting } from './statistics/monitor.js';
export type { Station, Visit } from './statistics/station.js';
export type { Waitable } from './waitable.js';
