import type { KnownPoint } from "../../../core/archive";
import type { Search } from "../../../core/search";
import type { Task } from "../../../core/task";
import { newVector, type Vector } from "../../../linalg/vector";
import type { Frame } from "../../../numerics/regression/frame";
import type { Active } from "./active-set";

/** A step of this share of the scales shows a product of several variables. */
export const SADDLE_STEP = 0.1;
/** A variable within this share of its scale from its start has never moved. */
const UNMOVED = 1e-3;
/** A rate that has run off comes back by this factor at a time. */
const RETREAT = 5;
/** A variable with a smaller entry in every active constraint's unit normal is free of them. */
const UNINVOLVED = 1e-3;
/** On a plateau, f changes by less than this share of itself. */
const LEVEL = 1e-8;

/** Variables that never moved may gain together, as factors at 0 do. These points move them all. */
export function saddleProbes({ start }: Task, frame: Frame): Vector[] {
  const offsets = frame.offsetOf(start);
  const unmoved = [...offsets.keys()].filter((i) => Math.abs(offsets[i]) < UNMOVED);
  if (unmoved.length < 2) return [];
  return [1, -1].map((alternation) => {
    const s = newVector(offsets.length);
    unmoved.forEach((i, k) => {
      const side =
        frame.upper[i] < SADDLE_STEP
          ? -1
          : frame.lower[i] > -SADDLE_STEP
            ? 1
            : k % 2
              ? alternation
              : 1;
      s[i] = side * SADDLE_STEP;
    });
    return frame.pointAt(s);
  });
}

/** Takes each variable that has grown far back toward its start, for as long as f does not rise. */
export function* probePlateau(
  { start }: Task,
  centre: KnownPoint,
  active: readonly Active[],
): Search<KnownPoint[]> {
  const { f } = centre.evaluation;
  const lower: KnownPoint[] = [];
  for (const [i, value] of centre.x.entries()) {
    if (start[i] === 0 || active.some(({ normal }) => Math.abs(normal[i]) > UNINVOLVED)) continue;
    for (
      let at = value / RETREAT;
      at / start[i] > 1 / RETREAT && value / start[i] > RETREAT;
      at /= RETREAT
    ) {
      const x = centre.x.with(i, at);
      const evaluation = yield x;
      if (evaluation.f > f + LEVEL * Math.abs(f)) break;
      if (evaluation.f < f - LEVEL * Math.abs(f)) lower.push({ x, evaluation });
    }
  }
  return lower;
}
