/** One run of a campaign: hands its portions out, hears how they go, and keeps the checkpoint and the caller up to date. */
import type { Checkpoint } from './checkpoint.js';
import { Pacer, type Pace } from './pacer.js';
import { Forecast, type Progress } from './progress.js';
import type { Campaign, CampaignOptions } from './run.js';
import type { Assignment, Ending, Report } from './task.js';
import type { Portion, Worklist } from './worklist.js';

const PROGRESS_PACE: Pace = { milliseconds: 250, restRatio: 200 };
/** Taking snapshots and writing them each get a sixtieth of the time at most. */
const CHECKPOINT_PACE: Pace = { milliseconds: 2000, restRatio: 60 };

export type Runner = (assignment: Assignment, hear: (report: Report) => void) => Promise<Ending>;

export class Session {
  secondsLeft: number | undefined;
  private readonly forecast = new Forecast();
  /** By place: a running portion has reported it detected. */
  private readonly detected: Uint8Array;
  private readonly snapshotPace: Pace | undefined;
  private readonly saves: Pacer | undefined;
  private readonly updates = new Pacer(PROGRESS_PACE);
  private hasNews = false;

  constructor(
    private readonly campaign: Campaign,
    private readonly options: CampaignOptions,
    private readonly work: Worklist,
    private readonly checkpoint: Checkpoint | undefined,
  ) {
    const seconds = options.checkpointInterval;
    this.snapshotPace =
      checkpoint && (seconds === undefined ? CHECKPOINT_PACE : { milliseconds: 1000 * seconds, restRatio: 0 });
    this.saves = this.snapshotPace && new Pacer(this.snapshotPace);
    this.detected = new Uint8Array(campaign.faults.length);
    for (const { places, snapshot } of work.portions())
      snapshot?.verdicts.firstVector.forEach((vector, index) => (this.detected[places[index]] = +(vector > 0)));
  }

  async run(portion: Portion, runner: Runner): Promise<void> {
    const { engine, places, vectors, snapshot } = portion;
    const { snapshotPace, work } = this;
    const task = { faults: places.map((place) => this.campaign.faults[place]), vectors };
    const detectionPace = this.options.onProgress || this.checkpoint ? PROGRESS_PACE : undefined;
    const ending = await runner({ engine, task, snapshot, detectionPace, snapshotPace }, (report) =>
      this.hear(portion, report),
    );
    if ('verdicts' in ending) work.finish(portion, ending.verdicts);
    else {
      ending.snapshot.verdicts.firstVector.forEach((vector, index) => (this.detected[places[index]] |= +(vector > 0)));
      work.putBack(portion, ending.snapshot);
    }
    this.hasNews = true;
    if (!work.isFinished) this.doChores();
  }

  save(): void {
    this.checkpoint?.save({ verdicts: this.work.verdicts, portions: this.work.portions() }, this.progress(false));
    this.hasNews = false;
  }

  tell(ended: boolean): void {
    this.options.onProgress?.(this.progress(ended));
  }

  private hear(portion: Portion, { vectorsDone, detected, snapshot }: Report): void {
    portion.vectorsDone = vectorsDone;
    if (detected)
      for (let index = 0; index < detected.length; index++) this.detected[portion.places[index]] |= detected[index];
    if (snapshot) {
      portion.snapshot = snapshot;
      this.hasNews = true;
    }
    if (!detected && !snapshot) this.doChores();
  }

  private doChores(): void {
    this.secondsLeft = this.forecast.secondsLeft(this.work.vectorsDone, this.campaign.vectors);
    // After a stop, one save follows when all threads have come in.
    if (this.hasNews && !this.options.signal?.aborted) this.saves?.whenDue(() => this.save());
    this.updates.whenDue(() => this.tell(false));
  }

  private progress(ended: boolean): Progress {
    const { campaign, work, detected } = this;
    const { firstVector } = work.verdicts;
    const weights = campaign.weights();
    let count = weights.detectedBefore;
    for (let place = 0; place < detected.length; place++)
      if (detected[place] === 1 || firstVector[place] > 0) count += weights.members[place];
    return {
      vectorsDone: Math.floor(work.vectorsDone),
      vectors: campaign.vectors,
      detected: count,
      faults: weights.faults,
      secondsLeft: work.isFinished ? 0 : this.secondsLeft,
      ended,
    };
  }
}
