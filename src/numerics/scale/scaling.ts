import type { Task } from "../../core/task";
import { power, square } from "../../linalg/power";
import { clamp, copyOf, newVector, type Vector } from "../../linalg/vector";

/** The share of each variable's scale that a search's first step may move it by. */
export const FIRST_STEP = 0.3;

/** A variable that passes through 0 keeps this share of its first scale. */
const LEAST_SIZE = 0.3;
/** Variables whose first scales are within this factor are taken to have the same unit. */
const SAME_UNIT = 20;
/** Variables with less than this share of the largest effect say nothing of what is usual. */
const IDLE = 1e-3;
/** A scale is changed where its effect is not between these multiples of the usual one. */
const WEAKEST = 0.1;
const STRONGEST = 30;
/** A change by this factor is one of the order of magnitude. */
const JUMP = 5;
/** A start of 0 says nothing of the scale, which may then grow to this. */
const LARGEST_FROM_ZERO = 1e4;
/** Fitted curvatures are uncertain, so they are evened out to this power, and by these factors at most. */
const CURVATURE_TRUST = 0.7;
const MOST_SHRINKING = 0.03;
const MOST_STRETCHING = 5;
/** A start that is too small to tell its size grows by at least this factor, toward 1. */
const ENLARGEMENT = 1e3;

/** The scales for which the first step has these lengths. */
export function scalesFor(steps: Vector): Vector {
  return steps.map((step) => step / FIRST_STEP);
}

/** Keeps a length for each variable, such that a unit step in any of them matters about equally. */
export class Scaling {
  values: Vector;
  private readonly initial: Vector;
  private readonly widths: Vector;
  /** The variables whose first probe changed nothing. */
  readonly idle = new Set<number>();
  /** Those whose first probe changed the objective next to nothing. */
  readonly faint = new Set<number>();

  /** The variables of a design mostly come in groups that share a unit. Those of a fit do not. */
  constructor(
    private readonly task: Task,
    given?: Vector,
    private readonly sharesUnits = false,
  ) {
    const { start, lower, upper } = task;
    this.widths = upper.map((bound, i) => bound - lower[i]);
    this.initial = (given ?? start).map((x, i) => Math.min(Math.abs(x) || 1, this.widths[i]));
    this.values = this.initial.slice();
  }

  /** For a variable whose start may be far too small to tell its size. False where it is not. */
  enlarge(i: number): boolean {
    const size = this.values[i];
    const larger = Math.min(1, Math.max(ENLARGEMENT * size, Math.sqrt(size)), this.widths[i]);
    if (larger > size) this.restart(i, larger);
    return larger > size;
  }

  /** After a jump, a variable that has changed its order of magnitude takes its new size as scale. */
  follow(from: Vector, to: Vector): void {
    to.forEach((x, i) => {
      const hasGrown = Math.abs(x) > JUMP * Math.max(Math.abs(from[i]), this.values[i]);
      const hasShrunk = x / from[i] > 0 && x / from[i] < 1 / JUMP;
      if (hasGrown || hasShrunk) this.restart(i, Math.min(Math.abs(x), this.widths[i]));
    });
  }

  /** For a variable whose first step was far too long for any model, or too short to be felt. */
  multiply(i: number, factor: number): void {
    this.restart(i, Math.min(factor * this.values[i], this.widths[i]));
  }

  /**
   * Moves the scales toward the variables' own sizes, unless that leaves one far more or less
   * influential than the rest. `effects[i]` is how much the outputs change over a step of the
   * present scale, and `curvatures[i]` the curvature over it. They move the share `pace` of the way,
   * in the logarithm, since all of these change quickly in the first steps.
   */
  adapt(x: Vector, effects: Vector, pace: number, curvatures?: Vector): void {
    const { initial, values, widths, task } = this;
    const sizes = this.sizesAt(x);
    // At a minimum the slopes vanish, and curvature is all the effect that a variable has.
    const effectOf = (i: number): number => effects[i] + (curvatures?.[i] ?? 0) / 2;
    const usualEffect = usual(sizes, (i) => (effectOf(i) * sizes[i]) / values[i]);
    const usualCurvature =
      curvatures && usual(sizes, (i) => curvatures[i] * square(sizes[i] / values[i]));
    this.values = copyOf(values);
    for (let i = 0; i < x.length; i++) {
      const even = (values[i] * usualEffect) / effectOf(i) || Infinity;
      const ceiling = Math.max(initial[i], task.start[i] === 0 ? LARGEST_FROM_ZERO : 1);
      // A variable that is small and weak beside others of its unit is taken to be so by chance.
      const shared = this.sharesUnits ? Math.min(this.sizeOfUnit(i, sizes), 2 * even) : 0;
      let wanted = Math.max(sizes[i], shared, Math.min(WEAKEST * even, ceiling));
      if (curvatures && usualCurvature) {
        const round = values[i] * Math.sqrt(usualCurvature / curvatures[i]);
        wanted *= clamp(power(round / wanted, CURVATURE_TRUST), MOST_SHRINKING, MOST_STRETCHING);
      }
      // Errors of the fit must not make an idle variable's steps grow.
      wanted = Math.min(wanted, STRONGEST * even, this.idle.has(i) ? sizes[i] : widths[i]);
      this.values[i] *= clamp(power(wanted / values[i], pace), 0.5, 2);
    }
  }

  private restart(i: number, scale: number): void {
    this.idle.delete(i);
    this.initial[i] = scale;
    this.values[i] = scale;
  }

  /** A variable's value counts only as far as its first scale and its way from the start bear it out. */
  private sizesAt(x: Vector): Vector {
    const { initial, widths, task } = this;
    const sizes = newVector(x.length);
    for (let i = 0; i < x.length; i++) {
      const size = Math.min(Math.abs(x[i]), Math.abs(x[i] - task.start[i]) + initial[i]);
      sizes[i] = clamp(size, LEAST_SIZE * initial[i], widths[i]);
    }
    return sizes;
  }

  /** The mean size of the variables that seem to have the unit of variable i. */
  private sizeOfUnit(i: number, sizes: Vector): number {
    const { initial } = this;
    let sum = 0;
    let count = 0;
    for (let j = 0; j < sizes.length; j++) {
      if (initial[j] > SAME_UNIT * initial[i] || initial[i] > SAME_UNIT * initial[j]) continue;
      sum += sizes[j];
      count++;
    }
    return sum / count;
  }
}

/** The median of a measure, over the variables that are not idle by it. */
function usual({ length }: Vector, measure: (i: number) => number): number {
  const sorted = newVector(length);
  for (let i = 0; i < length; i++) sorted[i] = measure(i);
  sorted.sort();
  const first = sorted.findIndex((value) => value >= IDLE * sorted[length - 1]);
  return sorted[(first + length) >> 1];
}
