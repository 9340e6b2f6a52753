import type { KnownPoint } from "../core/archive";
import { evaluateAll, type Search } from "../core/search";
import { addScaled, type Vector } from "../linalg/vector";

/**
 * `random`: the same point gives another value. `deterministic`: it gives the same, but a move in
 * the last digits of x does not. `size` is about one standard deviation.
 */
export interface Noise {
  kind: "none" | "deterministic" | "random";
  size: number;
}

const NO_NOISE: Noise = { kind: "none", size: 0 };

/** A move of this share of x changes only its last two digits. */
const LAST_DIGITS = 1e-14;
/** Scatter below this share of f's range is rounding, which no method minds. */
const NEGLIGIBLE = 1e-9;
/** f is taken to change by at most this many times its range over one of the `steps`. */
const STEEPEST = 1e3;
/** Among this many distinct values near a minimum, two are likely one last digit apart. */
const LOWEST_VALUES = 10;
/** Sums of many terms lose about this many units in the last place. */
const ROUNDINGS = 1000;
/** They give three third differences, which tell the noise to within a factor of about 2. */
const NOISE_POINTS = 6;

/** The size of differences in f that rounding alone can make. */
export function roundingOf(f: number): number {
  return ROUNDINGS * Number.EPSILON * Math.abs(f);
}

/**
 * Tells noise from a function that is merely rough, in one evaluation, and its kind in a second,
 * which repeats the point. `steps` are the variables' scales, and `range` is how much f varies over them.
 */
export function* probeNoise(
  { x, evaluation }: KnownPoint,
  steps: Vector,
  range: number,
): Search<Noise> {
  const scatterOf = (f: number): number => (f < Infinity ? Math.abs(f - evaluation.f) : 0);
  const move = x.map((at, i) => LAST_DIGITS * Math.max(Math.abs(at), steps[i]));
  const beside = scatterOf((yield addScaled(x, 1, move)).f);
  if (beside <= NEGLIGIBLE * range) return NO_NOISE;
  const repeated = scatterOf((yield x.slice()).f);
  if (repeated > NEGLIGIBLE * range) return { kind: "random", size: repeated };
  // Far from the origin, a move in the last digits is long enough for a slope to show.
  const share = move.reduce((most, change, i) => Math.max(most, change / steps[i]), 0);
  return beside > STEEPEST * share * range ? { kind: "deterministic", size: beside } : NO_NOISE;
}

/** Along a short line beside x: f's mean, and its noise's standard deviation by third differences. */
export function* noiseAlong(
  x: Vector,
  spacing: Vector,
  count = NOISE_POINTS,
): Search<{ noise: number; mean: number }> {
  const points = Array.from({ length: count }, (_, k) => addScaled(x, k + 1, spacing));
  const f = (yield* evaluateAll(points)).map((evaluation) => evaluation.f);
  const thirds = f.slice(3).map((last, k) => last - 3 * f[k + 2] + 3 * f[k + 1] - f[k]);
  const known = thirds.filter(Number.isFinite);
  // The squares of the weights 1, 3, 3, 1 sum to 20 (Moré and Wild, 2011).
  const noise = Math.hypot(...known) / Math.sqrt(20 * known.length) || 0;
  return { noise, mean: f.reduce((sum, value) => sum + value / count, 0) };
}

/** The standard deviation of values that are rounded to the least gap between the lowest of these. */
export function noiseOfRounding(values: readonly number[]): number {
  const lowest = Float64Array.from(new Set(values)).sort().slice(0, LOWEST_VALUES);
  const gap = Math.min(...lowest.slice(1).map((f, k) => f - lowest[k]));
  return gap < Infinity ? gap / Math.sqrt(12) : 0;
}
