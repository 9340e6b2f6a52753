import type { KnownPoint } from "../../../core/archive";
import type { Search } from "../../../core/search";
import {
  accumulate,
  addScaled,
  clamp,
  norm,
  scaled,
  subtract,
  type Vector,
} from "../../../linalg/vector";
import { gradient } from "../../../numerics/derivatives";
import { noiseAlong } from "../../../numerics/noise";
import { EdgeDescent } from "../../methods/nonsmooth/edge";
import {
  type AutoContext,
  bestOf,
  generousSizesOf,
  hasProgressed,
  latest,
  sizesOf,
} from "../context";
import { runStage, type Stage } from "../stage";
import { LOCAL_CHECK } from "./check";
import { evolution } from "./solvers";

/** Each descent begins with new scales and walls. */
const MOST_DESCENTS = 4;
/** Scattered failures seldom make up more than this many of the recent evaluations. */
const MANY_FAILURES = 4;
const RECENT = 20;
/** CMA-ES begins at this share of the steps, as the point is known to be close. */
const EVOLUTION_SCALE = 0.03;
/** The noise is measured over this share of the way to the interior. */
const NOISE_SPACING = 1e-5;
/** The limits of the differences' relative increment. */
const INCREMENTS = [1e-8, 0.03] as const;
/** A variable's effect is strong at this many times the mean. */
const STRONG = 3;
/** The typical rise of f is this quantile of those seen. */
const RISE_QUANTILE = 0.9;
/** Slopes that cannot be had are sought this many times further inside. */
const RETREAT = 10;

/** Whether so many of the latest evaluations have failed that an edge is the likely cause. */
export function isAtEdge(context: AutoContext): boolean {
  const failed = latest(context, RECENT).filter(({ evaluation }) => evaluation.failed);
  return failed.length > MANY_FAILURES;
}

/** Descends along the edge of a failing region, until that holds the point in balance. */
export function* followEdge(context: AutoContext): Search<void> {
  const why = "the function fails right beside the best point";
  for (let descents = 0; descents < MOST_DESCENTS; descents++) {
    const before = bestOf(context);
    if (yield* runStage(context, edgeDescent(context, why))) return;
    if (!hasProgressed(context, before)) break;
  }
  const found = yield* runStage(context, LOCAL_CHECK);
  if (found?.kind === "edge") yield* runStage(context, edgeEvolution(context, why));
}

/** CMA-ES has to learn the edge's shape before it can beat the best point, so it is not cut off. */
function edgeEvolution(context: AutoContext, why: string): Stage {
  const stage = evolution(context, why, EVOLUTION_SCALE, Infinity);
  return {
    ...stage,
    *search(inner) {
      // In a tight corner, next to no point drawn around the best one has a value.
      const { task } = inner;
      const start = addScaled(
        task.start,
        0.5,
        subtract(surroundings(context).interior, task.start),
      );
      const first = yield start;
      yield* stage.search(first.failed ? inner : { ...inner, task: { ...task, start }, first });
    },
  };
}

export function edgeDescent(context: AutoContext, why: string): Stage<boolean> {
  return {
    name: "edge descent",
    why,
    isDue: () => isAtEdge(context),
    *search({ task }) {
      const best = bestOf(context);
      const sizes = sizesOf(context);
      const { interior, rise } = surroundings(context);
      const { noise } = yield* noiseAlong(
        best.x,
        scaled(subtract(interior, best.x), NOISE_SPACING),
      );
      // This balances the noise against the curvature, which the typical rise stands for.
      const increment = clamp(Math.sqrt(noise / rise) || 0, ...INCREMENTS);
      const options = { step: (i: number) => increment * sizes[i] };
      function* slopesAt(here: KnownPoint): Search<Vector | undefined> {
        let slopes = yield* gradient(task, here.x, here.evaluation, options);
        // In a corner a variable may have no room on either side, but has a little further inside.
        for (let share = RETREAT * increment; !slopes && share < 1; share *= RETREAT) {
          const x = addScaled(here.x, share, subtract(interior, here.x));
          const evaluation = yield x;
          if (!evaluation.failed) slopes = yield* gradient(task, x, evaluation, options);
        }
        return slopes;
      }
      const slopes = yield* slopesAt(best);
      if (!slopes) return false;
      const descent = new EdgeDescent(
        task,
        best,
        slopes,
        slopesAt,
        scalesOf(context, slopes),
        interior,
      );
      return yield* descent.search(context.tolerances);
    },
  };
}

/**
 * A variable near 0 by chance has too small a size, and in such units an edge seems sharply curved.
 * So sizes grow towards the largest, unless f responds to them strongly as they are.
 */
function scalesOf(context: AutoContext, slopes: Vector): Vector {
  const [sizes, generous] = [sizesOf(context), generousSizesOf(context)];
  const strong =
    (STRONG * norm(slopes.map((slope, i) => slope * sizes[i]))) / Math.sqrt(sizes.length);
  return sizes.map((size, i) =>
    Math.max(size, Math.min(strong / Math.abs(slopes[i]) || 0, generous[i])),
  );
}

/** Of the points that had a value: their mean, and how far the higher ones lie above the best. */
function surroundings(context: AutoContext): { interior: Vector; rise: number } {
  const best = bestOf(context);
  const valued = latest(context, Infinity).filter(({ evaluation }) => !evaluation.failed);
  const interior = best.x.slice();
  for (const { x } of valued) accumulate(interior, 1 / valued.length, subtract(x, best.x));
  const rises = Float64Array.from(valued, ({ evaluation }) => evaluation.f - best.evaluation.f);
  return { interior, rise: rises.sort()[Math.floor(RISE_QUANTILE * rises.length)] };
}
