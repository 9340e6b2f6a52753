import { type KnownPoint, sampleAll } from "../../../core/archive";
import { isBetter, type Search } from "../../../core/search";
import type { Task } from "../../../core/task";
import { newVector, shifted, type Vector } from "../../../linalg/vector";
import type { Frame } from "../../../numerics/regression/frame";
import type { Scaling } from "../../../numerics/scale/scaling";
import type { Active } from "./active-set";

/** A step of this share of the scales shows a product of several variables. */
export const SADDLE_STEP = 0.1;
/** A variable within this share of its scale from its start has never moved. */
const UNMOVED = 1e-3;
/** A rate that has run off comes back by this factor at a time. */
const RETREAT = 5;
/** A constraint with a smaller multiplier, or entry in its unit normal, does not hold a variable. */
const UNINVOLVED = 1e-3;
/** On a plateau, f changes by less than this share of itself. */
const LEVEL = 1e-8;
/** The factor between strides along a variable that f hardly feels. */
const STRIDE = 50;
/** The probe just beyond a variable that has grown so. */
const BEYOND = 1.01;

/** Variables that never moved may gain together, as factors at 0 do. These points move them all. */
export function saddleProbes({ start }: Task, frame: Frame): Vector[] {
  const offsets = frame.offsetOf(start);
  const unmoved = [...offsets.keys()].filter((i) => Math.abs(offsets[i]) < UNMOVED);
  if (unmoved.length < 2) return [];
  return [1, -1].map((alternation) => {
    const s = newVector(offsets.length);
    unmoved.forEach((i, k) => {
      const step = SADDLE_STEP * (k % 2 ? alternation : 1);
      const fits = step <= frame.upper[i] && step >= frame.lower[i];
      s[i] = fits ? step : -step;
    });
    return frame.pointAt(s);
  });
}

/** Lower points far along the variables that no active constraint holds, where a slope would not show. */
export function* probePlateau(
  task: Task,
  centre: KnownPoint,
  scaling: Scaling,
  active: readonly Active[],
): Search<KnownPoint[]> {
  const binding = active.filter(({ multiplier }) => multiplier > UNINVOLVED);
  const free = [...centre.x.keys()].filter((i) =>
    binding.every(({ normal }) => Math.abs(normal[i]) <= UNINVOLVED),
  );
  const lower = yield* retreat(task.start, centre, free);
  for (const i of free.filter((j) => scaling.faint.has(j))) {
    // Far from the start, only a slight rise beyond the point tells a minimum from no bound at all.
    const hasGrown = Math.abs(centre.x[i]) > STRIDE * Math.abs(task.start[i] || 1);
    if (hasGrown) yield centre.x.with(i, BEYOND * centre.x[i]);
    for (const side of [1, -1]) lower.push(...(yield* stride(centre, i, side * scaling.values[i])));
  }
  return lower;
}

/**
 * Takes the variables that have grown far, to no effect, back toward their start while f does not
 * rise. They go together, which keeps any order that the constraints put them in.
 */
export function* retreat(start: Vector, centre: KnownPoint, free: number[]): Search<KnownPoint[]> {
  const { f } = centre.evaluation;
  const level = LEVEL * Math.abs(f);
  const grown = free.filter((i) => start[i] !== 0 && centre.x[i] / start[i] > RETREAT);
  const found = yield* sampleAll(grown.map((i) => centre.x.with(i, centre.x[i] / RETREAT)));
  const flat = grown.filter((_, k) => found[k].evaluation.f <= f + level);
  for (let { x } = centre; flat.some((i) => x[i] / start[i] > 1);) {
    x = x.map((at, i) => (flat.includes(i) ? at / RETREAT : at));
    const evaluation = yield x;
    if (evaluation.f > f + level) break;
    found.push({ x, evaluation });
  }
  return found.filter(({ evaluation }) => evaluation.f < f - level);
}

/** Goes ever further while that is better, as a variable's scale may be far beyond its start. */
function* stride(centre: KnownPoint, i: number, step: number): Search<KnownPoint[]> {
  const { f } = centre.evaluation;
  // One step shows whether a long one could be anything but wild.
  const near = yield shifted(centre.x, i, step);
  if (!near.feasible || near.f > f) return [];
  let best = centre;
  for (let length = STRIDE * step; ; length *= STRIDE) {
    const x = shifted(centre.x, i, length);
    const evaluation = yield x;
    if (!isBetter(evaluation, best.evaluation)) break;
    best = { x, evaluation };
  }
  return best.evaluation.f < f - LEVEL * Math.abs(f) ? [best] : [];
}
