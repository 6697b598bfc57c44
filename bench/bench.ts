import { type Cost, measure } from './measure.js';

export interface Settings {
  readonly runs: number;
  /** Judge by CPU time, which a busy machine disturbs less. */
  readonly cpu: boolean;
  readonly peers: boolean;
}

/** One line of the table. The target holds when `ratio` is at most `limit`. */
export interface Finding {
  readonly work: string;
  readonly alone?: string;
  readonly carbon: string;
  readonly peer?: string;
  readonly ratio?: number;
  readonly limit?: number;
  /** What `ratio` divides by what. */
  readonly meaning: string;
}

export type Row = (bench: Bench) => Promise<Finding[]>;

/** A cost, as the settings want it judged and printed. */
export interface Timing extends Cost {
  readonly time: number;
  readonly text: string;
}

export class Bench {
  constructor(readonly settings: Settings) {}

  async time(commands: string[][], runs = this.settings.runs): Promise<Timing[]> {
    return (await measure(commands, runs)).map((cost) => {
      const time = this.settings.cpu ? cost.cpuSeconds : cost.seconds;
      return { ...cost, time, text: `${time.toFixed(time < 1 ? 3 : 2)} s, ${Math.round(cost.megabytes)} MB` };
    });
  }

  /** Times our commands, and the peer's unless peers are left out. */
  async beside(ours: string[][], theirs: string[]): Promise<{ ours: Timing[]; peer?: Timing }> {
    const timings = await this.time(this.settings.peers ? [...ours, theirs] : ours);
    return { ours: timings.slice(0, ours.length), peer: timings.at(ours.length) };
  }
}
