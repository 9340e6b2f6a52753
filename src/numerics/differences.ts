import { type Evaluation, evaluateAll, type Search } from "../core/search";
import type { Task } from "../core/task";
import { shifted, type Vector } from "../linalg/vector";

/** The relative increments that balance truncation against rounding. */
export const FORWARD_STEP = Math.sqrt(Number.EPSILON);
export const CENTRAL_STEP = Math.cbrt(Number.EPSILON);

/** A batch holds at most this many probes, so that memory does not grow as n². */
export const BATCH_LIMIT = 512;

export interface DifferenceOptions {
  central?: boolean;
  /** The increment of variable i. By default it balances truncation against rounding. */
  step?: (i: number) => number;
}

/** An evaluation at `offset` from x along one variable. */
export interface Probe {
  offset: number;
  evaluation: Evaluation;
}

/** Offsets along variable i that stay within the bounds, the most useful first. */
export function offsetsWithin(task: Task, x: Vector, i: number, size: number): number[] {
  const up = task.upper[i] - x[i];
  const down = x[i] - task.lower[i];
  if (up >= size && down >= size) return [size, -size].filter((offset) => x[i] + offset !== x[i]);
  const inward = (up >= down ? 1 : -1) * Math.min(size, Math.max(up, down) / 2);
  return x[i] + inward === x[i] ? [2 * inward] : [inward, 2 * inward];
}

/**
 * Probes each of the `variables` once, or twice for central differences: on both sides, or on one
 * beside a bound. A forward probe that fails is tried on the other side. Failed probes are left out.
 */
export function* probeAxes(
  task: Task,
  x: Vector,
  variables: readonly number[],
  { central = false, step }: DifferenceOptions = {},
): Search<Probe[][]> {
  const relative = central ? CENTRAL_STEP : FORWARD_STEP;
  const offsets = variables.map((i) =>
    offsetsWithin(task, x, i, step?.(i) ?? relative * Math.max(1, Math.abs(x[i]))),
  );
  const probes = variables.map((): Probe[] => []);
  for (const count of [central ? 2 : 1, 1]) {
    const moves = offsets.flatMap((left, k) =>
      probes[k].length > 0 ? [] : left.splice(0, count).map((offset) => ({ k, offset })),
    );
    while (moves.length > 0) {
      const batch = moves.splice(0, BATCH_LIMIT);
      const points = batch.map(({ k, offset }) => shifted(x, variables[k], offset));
      (yield* evaluateAll(points)).forEach((evaluation, j) => {
        const { k } = batch[j];
        const offset = points[j][variables[k]] - x[variables[k]];
        if (!evaluation.failed && offset !== 0) probes[k].push({ offset, evaluation });
      });
    }
  }
  return probes;
}

/** The slope at x of the line through one probe, or of the parabola through two. */
export function slopeThrough(
  here: Evaluation,
  [near, far]: readonly Probe[],
  output: (evaluation: Evaluation) => number,
): number {
  const secant = ({ offset, evaluation }: Probe): number =>
    (output(evaluation) - output(here)) / offset;
  if (!far || far.offset === near.offset) return secant(near);
  return (secant(near) * far.offset - secant(far) * near.offset) / (far.offset - near.offset);
}

export function largestChange({ f }: Evaluation, probes: readonly Probe[]): number {
  return Math.max(0, ...probes.map(({ evaluation }) => Math.abs(evaluation.f - f)));
}

/** The size of f's second difference over two probes: one on each side, or one twice as far. */
export function secondDifference(here: Evaluation, [near, far]: readonly Probe[]): number {
  const [a, b] = [near.evaluation.f - here.f, far.evaluation.f - here.f];
  return Math.abs(near.offset * far.offset < 0 ? a + b : b - 2 * a);
}

/** The second derivative of the parabola through f at x and at two probes. */
export function curvatureThrough(here: Evaluation, [near, far]: readonly Probe[]): number {
  const secant = ({ offset, evaluation }: Probe): number => (evaluation.f - here.f) / offset;
  return (2 * (secant(near) - secant(far))) / (near.offset - far.offset);
}
