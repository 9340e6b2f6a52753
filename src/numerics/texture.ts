import { evaluateAll, type Evaluation, type Sample, type Search } from "../core/search";
import type { Task } from "../core/task";
import { addScaled, subtract, type Vector } from "../linalg/vector";
import { largestChange, type Probe, probeAxes, secondDifference } from "./differences";
import { roundingOf } from "./noise";

/** What f is like close to a point. */
export interface Texture {
  kind:
    | "smooth"
    | "kinks"
    /** Smooth, but on a far finer scale than the steps. */
    | "ripples"
    /** Nearby values scatter, but each point always gives the same one. */
    | "deterministic noise"
    | "flat";
  /** The size of the noise. */
  noise?: number;
}

export const SMOOTH: Texture = { kind: "smooth" };

/** The spacing of the close probes, as a share of the step. */
const CLOSE = 2e-3;
/** Close curvature of these many times the whole step's change of f is noise, or else ripples. */
const NOISY = 100;
const RIPPLED = 0.3;
/** How far the factor 1 − t/T at half a step may be from that of a chord across a valley. */
const CHORD_TOLERANCE = 0.1;
/** Close curvature of less than this share of the whole step's may mean a kink. */
const STRAIGHT = 0.3;
/**
 * What the close parabola leaves unexplained grows as a power of the distance on a smooth function,
 * so that about an eighth of it is there at half the step. Before a kink there is none, and past
 * one it grows linearly.
 */
const BEFORE_KINK = 0.02;
const PAST_KINK = [0.22, 0.51];
/** The second, closer probes are this much nearer. */
const ZOOM = 30;
/** The powers of the distance below which a second difference shows noise, and a kink. */
const NOISE_ORDER = 0.5;
const KINK_ORDER = 1.5;

/**
 * Finds out why a model mispredicted the step from one sample to another, by comparing the
 * curvature over the whole step with that right beside its start. On a smooth function they agree.
 * Beside a kink there is next to none, and noise shows as far too much.
 */
export function* examineStep(from: Sample, to: Sample): Search<Texture> {
  const step = subtract(to.x, from.x);
  const near = yield* evaluateAll([CLOSE, 2 * CLOSE].map((t) => addScaled(from.x, t, step)));
  const [first, second] = near.map(({ f }) => f - from.f);
  const difference = second - 2 * first;
  const close = difference / (2 * CLOSE * CLOSE);
  const slope = first / CLOSE - close * CLOSE;
  const whole = to.f - from.f - slope;
  if (!Number.isFinite(close + whole)) return SMOOTH;
  if (Math.abs(difference) > roundingOf(from.f)) {
    const excess = Math.abs(close) / (Math.abs(to.f - from.f) + Math.abs(slope));
    if (excess > NOISY) return { kind: "deterministic noise", noise: Math.abs(difference) / 2 };
    if (excess > RIPPLED && Math.abs(close) > 2 * Math.abs(whole)) {
      const half = (yield addScaled(from.x, 0.5, step)).f - from.f - slope / 2;
      return isChord(close, half, whole) ? SMOOTH : { kind: "ripples" };
    }
  }
  const isMeasurable = whole * CLOSE * CLOSE > roundingOf(from.f);
  if (!isMeasurable || Math.abs(close) > STRAIGHT * whole) return SMOOTH;
  const middle = (yield addScaled(from.x, 0.5, step)).f - from.f;
  const share = (middle - slope / 2 - close / 4) / (whole - close);
  const isKink = Math.abs(share) < BEFORE_KINK || (share > PAST_KINK[0] && share < PAST_KINK[1]);
  return isKink ? { kind: "kinks" } : SMOOTH;
}

/**
 * A step that leaves a curved valley and comes back to it rises as close·t²·(1 − t/T)², which
 * begins as steeply as a ripple. `half` and `whole` are the rises above the tangent at ½ and 1.
 */
function isChord(close: number, half: number, whole: number): boolean {
  if (!(close > 0)) return false;
  const [atHalf, atEnd] = [4 * half, Math.max(0, whole)].map((rise) => Math.sqrt(rise / close));
  return [atEnd, -atEnd].some((end) => Math.abs(atHalf - (1 + end) / 2) < CHORD_TOLERANCE);
}

/**
 * Repeats the largest of the axes' second differences at a shorter distance. It falls with the square
 * of that on a smooth function, in proportion to it at a kink, and not at all under noise. On rounded
 * output it vanishes.
 */
export function* zoomIn(
  task: Task,
  here: Evaluation,
  pairs: readonly Probe[][],
  distances: Vector,
): Search<Texture> {
  const seconds = pairs.map((pair) => (pair.length === 2 ? secondDifference(here, pair) : 0));
  const wide = Math.max(...seconds);
  if (!(wide > roundingOf(here.f) * ZOOM)) return SMOOTH;
  const closer = { central: true, step: (i: number) => distances[i] / ZOOM };
  const [pair] = yield* probeAxes(task, task.start, [seconds.indexOf(wide)], closer);
  if (pair.length < 2) return SMOOTH;
  if (largestChange(here, pair) === 0) return { kind: "flat" };
  const narrow = secondDifference(here, pair);
  const order = Math.log(wide / narrow) / Math.log(ZOOM);
  if (order < NOISE_ORDER) return { kind: "deterministic noise", noise: narrow / 2 };
  return order < KINK_ORDER ? { kind: "kinks" } : SMOOTH;
}
