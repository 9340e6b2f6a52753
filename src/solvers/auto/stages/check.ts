import { evaluateAll, type Evaluation, type Search } from "../../../core/search";
import { clamp, equal, scaled, shifted, type Vector } from "../../../linalg/vector";
import {
  curvatureThrough,
  largestChange,
  type Probe,
  probeAxes,
  slopeThrough,
} from "../../../numerics/differences";
import { roundingOf } from "../../../numerics/noise";
import { probeScale, WIDEST_SHARE } from "../../../numerics/scale/axis";
import { zoomIn } from "../../../numerics/texture";
import { type AutoContext, nearZero, negligibleGain, sizesOf } from "../context";
import type { Finding } from "../finding";
import type { Stage } from "../stage";
import { NEAR_ZERO_BY_CHANCE } from "../tuning";

/** The probes' distance, relative to each variable's size. */
const DISTANCE = 1e-4;
/** Failed probes are tried again at least this often, each time this much farther out. */
const RETRIES = 3;
const RETRY_SPACING = 0.1;
/** A variable that still slopes is followed for at most this many times its size. */
const FARTHEST = 10;
/** A variable without effect is tried at these shares of its value, as a rate may be far too high. */
const PLATEAU_SHARES = [0.3, 0.1, 0.03, 0.01, 1e-3, 1e-4, 1e-6];
/** It is also tried this many times its size away, as its units may be vast. */
const VAST_MOVES = [1e10, 1e20];
/** Past a rise of this share of f, a resolution of 1e-8 in x no longer gives 1e-10 in f. */
const STEEP = 0.01;
/** Steps that are off by less than this factor are left alone, and none changes by more than the next. */
const TOLERATED_IMBALANCE = 30;
const MOST_REBALANCING = 1e4;

/**
 * Probes each variable both ways, and tells from the rises what kind of point this is. Whether a
 * probe was lower shows in the archive.
 */
export const LOCAL_CHECK: Stage<Finding> = {
  name: "local check",
  why: "the method finds no better point",
  search: checkLocally,
};

function* checkLocally(context: AutoContext): Search<Finding> {
  const { task, first } = context;
  const sizes = sizesOf(context);
  const pairs = yield* probeAround(context, sizes);
  if (!pairs) return { kind: "edge" };
  const rises = pairs.map((pair) => largestChange(first, pair));
  const idle = [...sizes.keys()].filter((i) => rises[i] <= roundingOf(first.f));
  const awoken = yield* wakeIdle(context, idle, sizes);
  if (awoken) return awoken;
  if (rises.filter((rise) => rise === 0).length > task.n / 2) return { kind: "flat" };
  const finding = yield* zoomIn(task, first, pairs, scaled(sizes, DISTANCE));
  const shorter = finding.kind === "smooth" && shortened(context, sizes, rises);
  if (shorter) return { kind: "misscaled", steps: shorter };
  if (finding.kind === "kinks") return { ...finding, steps: balanced(context, sizes, rises) };
  if (finding.kind !== "smooth") return finding;
  yield* followSlopes(context, pairs, sizes);
  return { ...finding, steps: balanced(context, sizes, rises.map(Math.sqrt)) };
}

function probeBothWays(
  { task }: AutoContext,
  variables: number[],
  sizes: Vector,
  distance: number,
): Search<Probe[][]> {
  return probeAxes(task, task.start, variables, {
    central: true,
    step: (i) => distance * sizes[i],
  });
}

/** Two probes for each variable. Scattered failures give way to wider ones, and an edge does not. */
function* probeAround(context: AutoContext, sizes: Vector): Search<Probe[][] | undefined> {
  const { lower, upper } = context.task;
  const pairs = yield* probeBothWays(context, [...sizes.keys()], sizes, DISTANCE);
  for (let round = 1, left = Infinity; ; round++) {
    const partial = [...sizes.keys()].filter((i) => pairs[i].length < 2 && lower[i] < upper[i]);
    if (partial.length === 0) return pairs;
    if (round > RETRIES && partial.length === left) return undefined;
    left = partial.length;
    const again = yield* probeBothWays(
      context,
      partial,
      sizes,
      DISTANCE * (1 + round * RETRY_SPACING),
    );
    if (partial.some((i, k) => pairs[i].length + again[k].length === 0)) return undefined;
    partial.forEach((i, k) => (pairs[i] = again[k]));
  }
}

/** A slope too faint to gain anything over the probes may still lead a long way down. */
function* followSlopes(context: AutoContext, pairs: Probe[][], sizes: Vector): Search<void> {
  const { task, first } = context;
  const points = pairs.flatMap((pair, i) => {
    if (!pair.some(({ evaluation }) => evaluation.f < first.f)) return [];
    const slope = slopeThrough(first, pair, ({ f }) => f);
    const curvature = pair.length === 2 ? Math.max(0, curvatureThrough(first, pair)) : 0;
    const length = Math.min(Math.abs(slope) / curvature, FARTHEST * sizes[i]);
    const isWorthIt = Math.abs(slope) * length > 2 * negligibleGain(context);
    return isWorthIt ? [shifted(task.start, i, -Math.sign(slope) * length)] : [];
  });
  yield* evaluateAll(points);
}

/** Looks far along the variables that have no effect here. A finding means that they have one there. */
function* wakeIdle(
  context: AutoContext,
  idle: number[],
  sizes: Vector,
): Search<Finding | undefined> {
  const { task, first, steps } = context;
  const x = task.start;
  if (idle.length === 0) return undefined;
  const hasEffect = ({ f }: Evaluation): boolean => Math.abs(f - first.f) > roundingOf(first.f);
  const far = idle.flatMap((i) => [
    ...PLATEAU_SHARES.map((share) => x.with(i, share * x[i])),
    ...[-FARTHEST, -1, 1, FARTHEST].map((times) => shifted(x, i, times * sizes[i])),
  ]);
  const found = yield* evaluateAll(far);
  const each = far.length / idle.length;
  const dormant = idle.filter((_, k) => !found.slice(k * each, (k + 1) * each).some(hasEffect));
  for (const times of dormant.length > 0 ? VAST_MOVES : []) {
    const moveOf = (i: number): number => (task.upper[i] < Infinity ? -times : times) * sizes[i];
    const there = yield x.map((at, i) => (dormant.includes(i) ? at + moveOf(i) : at));
    if (there.failed) break;
    if (!hasEffect(there)) continue;
    const enlarged = steps.slice();
    for (const i of dormant) {
      const centre = { x, evaluation: first };
      const probe = yield* probeScale(task, centre, i, times * sizes[i], { mode: "sought" });
      if (probe.effect > 0) enlarged[i] = probe.step;
    }
    // Variables that act only together, as in a product of zeros, may be at a saddle.
    return equal(enlarged, steps) ? { kind: "flat" } : { kind: "misscaled", steps: enlarged };
  }
  return undefined;
}

/** Shorter steps, where a probe rises steeply and is long beside the variable's own value. */
function shortened(context: AutoContext, sizes: Vector, rises: number[]): Vector | undefined {
  const { task, first, steps, firstValue } = context;
  const level = Math.max(Math.abs(first.f), Math.min(1, firstValue - first.f));
  const isOversized = (i: number): boolean =>
    level > 0 &&
    rises[i] > STEEP * level &&
    sizes[i] > NEAR_ZERO_BY_CHANCE * Math.abs(task.start[i]);
  if (Math.abs(first.f) <= nearZero(context) || !steps.some((_, i) => isOversized(i)))
    return undefined;
  return steps.map((step, i) => {
    const gentle = DISTANCE * sizes[i] * Math.sqrt(level / rises[i]);
    return Math.min(step, Math.max(Math.abs(task.start[i]) / 2, gentle));
  });
}

/**
 * Steps that would move f about equally, where the present ones are far off. `effects[i]` is in
 * proportion to the move of variable i, for moves in proportion to `sizes`.
 */
function balanced(
  { task, steps }: AutoContext,
  sizes: Vector,
  effects: number[],
): Vector | undefined {
  const logs = effects.filter((effect) => effect > 0).map(Math.log);
  const typical = Math.exp(logs.reduce((sum, log) => sum + log, 0) / logs.length);
  const wanted = sizes.map((size, i) => {
    const factor = clamp(typical / effects[i], 1 / MOST_REBALANCING, MOST_REBALANCING);
    const step = effects[i] > 0 ? (size / 2) * factor : steps[i];
    return Math.min(step, WIDEST_SHARE * (task.upper[i] - task.lower[i]));
  });
  const factors = wanted.map((step, i) => step / steps[i]);
  return Math.max(...factors) > TOLERATED_IMBALANCE * Math.min(...factors) ? wanted : undefined;
}
