import type { KnownPoint } from "../../core/archive";
import type { SolverContext } from "../../core/solver";
import { clamp, type Vector } from "../../linalg/vector";
import { sizeOf } from "../../numerics/scale/axis";
import { firstSteps } from "../shared/per-variable";
import type { AutoOptions } from "./options";
import { withoutSentinel } from "./sentinel";
import { LEAST_FALL, LEAST_RESTORATION, NEAR_ZERO_BY_CHANCE } from "./tuning";

/** Relative changes of x and f up to these are no progress. */
export interface Tolerances {
  readonly x: number;
  readonly f: number;
}

/**
 * What a descent knows beside its archive, whose best point is where each stage begins. Nobody
 * changes it: a stage returns what it found, and its caller goes on with a copy.
 */
export interface AutoContext extends SolverContext<AutoOptions> {
  /** The run's start. */
  readonly origin: Vector;
  /** f where the descent began. */
  readonly firstValue: number;
  /** Each variable's scale. */
  readonly steps: Vector;
  readonly tolerances: Tolerances;
  /** Changes of f up to this size mean nothing. */
  readonly noise: number;
  /** Whether a point gives the same value every time, as far as is known. */
  readonly repeatable: boolean;
}

export function autoContext(context: SolverContext<AutoOptions>): AutoContext {
  const { task, options } = context;
  return {
    ...context,
    origin: task.start,
    firstValue: context.first.f,
    steps: firstSteps(task, options.initialStep),
    tolerances: { x: options.xTolerance, f: options.fTolerance },
    noise: typeof task.noise === "number" ? task.noise : 0,
    repeatable: !task.noise,
  };
}

export function bestOf({ archive }: AutoContext): KnownPoint {
  // A descent's start has a value, and is in its archive.
  return archive.best!;
}

/** The latest points as the stages saw them, oldest first. */
export function latest(context: AutoContext, count?: number): KnownPoint[] {
  return context.archive
    .latest(count)
    .map(({ x, evaluation }) => ({ x, evaluation: withoutSentinel(context, evaluation) }));
}

/** The size against which changes of each variable are judged. */
export function sizesOf(context: AutoContext): Vector {
  return bestOf(context).x.map((x, i) => sizeOf(x, context.origin[i], context.steps[i]));
}

/** The most that each size may be, given that a variable can be near 0 by chance. */
export function generousSizesOf(context: AutoContext): Vector {
  const sizes = sizesOf(context);
  const largest = Math.max(...sizes);
  return sizes.map((size) => Math.min(largest, NEAR_ZERO_BY_CHANCE * size));
}

/** A gain below fTolerance of f, or of its fall so far: a constant added to f does not count. */
export function negligibleGain(context: AutoContext): number {
  const { f } = bestOf(context).evaluation;
  const fall = context.firstValue - f;
  const size =
    fall > 0 ? Math.min(Math.abs(f), Math.max(fall, LEAST_FALL * Math.abs(f))) : Math.abs(f);
  return context.tolerances.f * size;
}

/**
 * The same for a minimum of 0, where no gain is small beside f. The fall alone cannot be the
 * measure, as a wild start makes it as large as one likes.
 */
export function nearZero(context: AutoContext): number {
  const fall = context.firstValue - bestOf(context).evaluation.f;
  return context.tolerances.f * clamp(fall, 0, 1);
}

/** A gain up to this is negligible by either measure. */
export function leastProgress(context: AutoContext): number {
  return Math.max(negligibleGain(context), nearZero(context));
}

/** Whether the best point is better than an earlier one by more than tolerances and noise. */
export function hasProgressed(context: AutoContext, { x, evaluation: old }: KnownPoint): boolean {
  const { tolerances, noise } = context;
  const best = bestOf(context);
  const { evaluation: now } = best;
  if (now === old) return false;
  if (!old.feasible) return now.feasible || now.violation < (1 - LEAST_RESTORATION) * old.violation;
  if (!(old.f - now.f > Math.max(leastProgress(context), noise))) return false;
  return sizesOf(context).some((size, i) => Math.abs(x[i] - best.x[i]) > tolerances.x * size);
}
