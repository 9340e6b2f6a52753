import { type AutoContext, bestOf, leastProgress, negligibleGain } from "./context";
import {
  LEAST_FOR_BFGS,
  RATE_WINDOW,
  SERIAL_ROUNDS,
  SLOW_RATE,
  STAGNATION_SHARE,
  STAGNATION_WINDOW,
} from "./tuning";

/** The best value against the evaluations spent, counted in steps of a quasi-Newton method. */
export class Progress {
  private readonly values: number[] = [];
  private readonly begun: number;

  constructor(private readonly context: AutoContext) {
    this.begun = context.archive.count;
  }

  get gradients(): number {
    const { context, values } = this;
    const cost = context.task.n + 1 + SERIAL_ROUNDS * (context.workers - 1);
    const spent = (context.archive.count - this.begun) / cost;
    while (values.length <= spent) values.push(bestOf(context).evaluation.f);
    return spent;
  }

  /** The gain over the last `gradients`, or up to one more. Infinite before so many are spent. */
  gainOver(gradients: number): number {
    const earlier = this.values[Math.floor(this.gradients - gradients)] ?? Infinity;
    return earlier - bestOf(this.context).evaluation.f;
  }

  /** Whether the gains shrink so slowly that another method is likely to be faster. */
  isSlow(): boolean {
    if (this.context.task.n < LEAST_FOR_BFGS || this.gradients < 2 * RATE_WINDOW) return false;
    const last = this.gainOver(RATE_WINDOW);
    const before = this.gainOver(2 * RATE_WINDOW) - last;
    return last > Math.max(negligibleGain(this.context), SLOW_RATE * before);
  }

  /** Whether f has long been next to still, as it is on the way to a flat minimum of 0. */
  hasStagnated(): boolean {
    const { context } = this;
    const window = Math.max(STAGNATION_WINDOW, STAGNATION_SHARE * this.gradients);
    const hasMoved = bestOf(context).evaluation.f < context.firstValue;
    return hasMoved && this.gainOver(window) <= leastProgress(context);
  }
}
