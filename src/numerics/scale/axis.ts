import type { KnownPoint } from "../../core/archive";
import type { Evaluation, Search } from "../../core/search";
import type { Task } from "../../core/task";
import { clamp, shifted, type Vector } from "../../linalg/vector";
import { roundingOf } from "../noise";

/** The first step, as a share of a variable's size. */
const FIRST_STEP = 0.5;
/** Bounds wider than this stand for none, and say nothing of a variable's scale. */
const WIDEST_BOUNDS = 1e6;
/** A start this many times a zero's step may be a date or a frequency, whose size is no scale. */
const OFFSET = 200;
/** A step below this share of the variable would lose too many digits. */
const FINEST = 1e-11;
/** At this share of the variable, a size still leaves eight digits to resolve. */
const SMALLEST_SIZE = 1e-7;

// These are changes of f over a step, as multiples of f's own level.
/** A guess stands if its effect lies between these. */
const IDLE = 1e-3;
const EXPLOSION = 1e6;
/** Once a guess has proved wrong, the step is sought for its effect, and held to a narrow band. */
const WANTED = 0.1;
const LEAST = 0.005;
const MOST = 3;
/** Short of this, one probe cannot tell a steep slope from curvature, so both are awaited. */
const SOUGHT_EXPLOSION = 1e3;
/** The guess for a large variable is tried if the slope predicts no more than this for it. */
const TAME = 100;

/** An effect may be exponential in the step, so a step changes by degrees. */
export const MOST_CHANGE = 100;
const MOST_RESIZES = 6;
/** Probes that keep failing show an edge beside the start, and not a scale. */
const MOST_FAILURES = 3;
/** Two probes that agree to this share may both be on a plateau, beyond all that matters. */
const LEVEL = 0.01;
/** A step is at most this share of the bounds' width, so that two probes fit beside any start. */
export const WIDEST_SHARE = 1 / 3;
/** The factor by which a step retreats from a failure or a plateau, and aims above `IDLE`. */
const DECADE = 10;
/** A step that is too long keeps at most this share. */
const MOST_KEPT = 0.3;

/** A share of each start value, of the bounds' width, or of 1. */
export function guessSteps(task: Task): Vector {
  return task.start.map((x, i) => FIRST_STEP * Math.abs(x) || stepFromZero(task, i));
}

/**
 * The size against which changes of a variable are judged. Its value counts only as far as its
 * first step and its way from the start bear it out, so the origin of its axis does not matter.
 */
export function sizeOf(x: number, start: number, step: number): number {
  const borneOut = Math.abs(x - start) + step / FIRST_STEP;
  return Math.max(step, Math.min(Math.abs(x), borneOut), SMALLEST_SIZE * Math.abs(x));
}

function stepFromZero({ lower, upper }: Task, i: number): number {
  const width = upper[i] - lower[i];
  return FIRST_STEP * (width < WIDEST_BOUNDS ? WIDEST_SHARE * width : 1);
}

/** Two probes along one variable, of which those that failed are left out. */
export interface AxisProbe {
  step: number;
  points: KnownPoint[];
  /** The larger change of the value. */
  effect: number;
}

export interface ScaleOptions {
  /**
   * `fixed` keeps the step. `guessed` keeps it unless it changes the value next to nothing, or
   * makes it fail, explode or saturate. `sought` finds one whose effect is near the level.
   */
  mode: "fixed" | "guessed" | "sought";
  /** The size of a change that matters. By default that of the value itself. */
  level?: number;
  /** Whether the second probe goes on where the first is lower, in place of going back. */
  onward?: boolean;
  /** By default f. */
  measure?: (evaluation: Evaluation) => number;
}

/** Finds the scale of variable i: a step over which the value changes neither idly nor wildly. */
export function* probeScale(
  task: Task,
  centre: KnownPoint,
  i: number,
  guess: number,
  options: ScaleOptions,
): Search<AxisProbe> {
  const axis = new Axis(task, centre, i, options);
  const sizing = new Sizing(axis, guess, options);
  for (let round = options.mode === "fixed" ? MOST_RESIZES : 0; ; round++) {
    const { step } = sizing;
    const isLast = round === MOST_RESIZES;
    const first = yield* axis.probe(axis.offsets(step)[0]);
    if (!isLast && sizing.resizeByFirst(first.change)) continue;
    const second = yield* axis.probe(axis.offsets(step, options.onward && first.change < 0)[1]);
    if (!isLast && (yield* sizing.resizeByPair(first, second))) continue;
    const valued = [first, second].filter(({ change }) => change < Infinity);
    const effect = Math.max(0, ...valued.map(({ change }) => Math.abs(change)));
    return { step, points: valued.map(({ point }) => point), effect };
  }
}

interface Reading {
  point: KnownPoint;
  offset: number;
  change: number;
}

/** The line through the centre along one variable, within its bounds. */
class Axis {
  readonly at: number;
  readonly value: number;
  readonly stepFromZero: number;
  private readonly measure: (evaluation: Evaluation) => number;

  constructor(
    private readonly task: Task,
    private readonly centre: KnownPoint,
    private readonly i: number,
    options: ScaleOptions,
  ) {
    this.measure = options.measure ?? (({ f }) => f);
    this.at = centre.x[i];
    this.value = this.measure(centre.evaluation);
    this.stepFromZero = this.fitted(stepFromZero(task, i));
  }

  fitted(step: number): number {
    const { lower, upper, granularity } = this.task;
    const { i, at } = this;
    const resolvable = Math.max(step, FINEST * Math.abs(at));
    return Math.max(granularity[i], Math.min(resolvable, WIDEST_SHARE * (upper[i] - lower[i])));
  }

  /** Either side, unless a bound is in the way or the second is to go `onward`. */
  offsets(step: number, onward = false): [number, number] {
    const { task, i, at } = this;
    const [up, down] = [task.upper[i] - at, at - task.lower[i]];
    const side = up >= Math.min(step, down) ? 1 : -1;
    const ahead = Math.min(2 * step, side > 0 ? up : down);
    const behind = Math.min(step, side > 0 ? down : up);
    const goesOn = ahead > 1.5 * step && (onward || behind < 0.5 * step);
    return [side * step, goesOn ? side * ahead : -side * behind];
  }

  *probe(offset: number): Search<Reading> {
    const x = shifted(this.centre.x, this.i, offset);
    const evaluation = yield x;
    const change = evaluation.failed ? Infinity : this.measure(evaluation) - this.value;
    return { point: { x, evaluation }, offset, change };
  }
}

/** The search for one step, between those known to be too short and too long. */
class Sizing {
  step: number;
  private readonly guess: number;
  private level: number;
  private isSought: boolean;
  /** Whether the step is a zero's, tried on a large variable before the guess is risked. */
  private isCautious: boolean;
  private short = 0;
  private long = Infinity;
  /** The slope over the longest step that was too short. */
  private slope = 0;
  private failures = 0;

  constructor(
    private readonly axis: Axis,
    guess: number,
    { mode, level }: ScaleOptions,
  ) {
    this.guess = axis.fitted(guess);
    this.level = level ?? Math.abs(axis.value);
    this.isSought = mode === "sought";
    this.isCautious = mode === "guessed" && this.guess > OFFSET * FIRST_STEP;
    this.step = this.isCautious ? axis.fitted(FIRST_STEP) : this.guess;
  }

  /** True where one probe shows that another step is needed. */
  resizeByFirst(change: number): boolean {
    const { step, level, guess, isCautious } = this;
    const size = Math.abs(change);
    this.isCautious = false;
    if (change === Infinity) return ++this.failures <= MOST_FAILURES && this.moveTo(step / DECADE);
    if (isCautious) {
      const isGuessTame = level === 0 || (size * guess) / step < TAME * level;
      if (isGuessTame) return this.lengthen(size, guess);
      this.isSought = true;
    }
    if (level === 0) return false;
    if (change > (this.isSought ? SOUGHT_EXPLOSION : EXPLOSION) * level)
      return this.shorten(change);
    if (this.isSought) {
      if (size >= LEAST * level || size <= roundingOf(this.axis.value)) return false;
      // An effect that has not grown with the step is noise, or has saturated.
      if (size < 2 * this.slope * this.short) return false;
      const factor = Math.min(MOST_CHANGE, (WANTED * level) / size);
      return this.lengthen(size, step * factor);
    }
    // A start near 0 by chance says nothing of the scale, so the step may grow to that of a zero.
    const ceiling = this.axis.stepFromZero;
    if (size > IDLE * level || step >= MOST_KEPT * ceiling) return false;
    return this.lengthen(size, Math.min(ceiling, (step * DECADE * IDLE * level) / size));
  }

  /** True where the pair shows too much curvature, or a plateau. */
  *resizeByPair(first: Reading, second: Reading): Search<boolean> {
    const { step } = this;
    if (second.change === Infinity || first.change === Infinity) return false;
    const secants = first.change / first.offset - second.change / second.offset;
    const curvature = (step * step * secants) / (first.offset - second.offset);
    const level = Math.max(this.level, -first.change, -second.change);
    if (level > 0 && curvature > (this.isSought ? MOST : EXPLOSION) * level)
      return this.shorten(curvature);
    const size = Math.abs(first.change);
    const isLevel = Math.abs(first.change - second.change) < LEVEL * size;
    const hasFlattened = Math.max(size, Math.abs(second.change)) < LEVEL * this.slope * step;
    if (!(isLevel || hasFlattened) || size <= roundingOf(this.axis.value)) return false;
    // Over a tenth of the step, a function that is resolved changes by a tenth or less.
    const nearer = yield* this.axis.probe(first.offset / DECADE);
    if (!(Math.abs(nearer.change) > size / 2 && nearer.change < Infinity)) return false;
    this.level = size / (2 * MOST);
    this.isSought = true;
    this.long = step / DECADE;
    return this.moveTo(step / MOST_CHANGE);
  }

  private lengthen(change: number, step: number): boolean {
    this.slope = change / this.step;
    return this.moveTo(step);
  }

  private shorten(change: number): boolean {
    this.isSought = true;
    const factor = Math.sqrt((WANTED * this.level) / change);
    return this.moveTo(this.step * clamp(factor, 1 / MOST_CHANGE, MOST_KEPT));
  }

  /** False where what is known of the step leaves no room for a change worth a probe. */
  private moveTo(wanted: number): boolean {
    const { step } = this;
    if (wanted > step) this.short = step;
    else this.long = Math.min(this.long, step);
    const { short, long } = this;
    const isInside = wanted > 2 * short && wanted < long / 2;
    const next = this.axis.fitted(isInside ? wanted : Math.sqrt(short * long));
    if (!(next < Infinity) || (next < 2 * step && next > step / 2)) return false;
    this.step = next;
    return true;
  }
}
