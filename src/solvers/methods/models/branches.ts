import type { KnownPoint } from "../../../core/archive";
import type { Task } from "../../../core/task";
import { copyOf, subtract, type Vector } from "../../../linalg/vector";
import { FIRST_PROBE } from "../../../numerics/scale/outputs";
import { constraintValues } from "../../../numerics/violation";

/** Beside a slope's change over a first probe, a square's is about the probe's share of the scale. */
const SECOND_ORDER = 2 * FIRST_PROBE;

/**
 * The probes from an infeasible start that lie on the wrong side, each with its mirror image.
 *
 * A constraint has no slope in a variable that it squares and that starts at 0, and can be met on
 * either side of 0. The models take the probe's change for a slope and follow it, so the probe
 * picks the branch. It should therefore lie on the side where f falls.
 */
export function misleadingProbes(
  { lower, upper }: Task,
  start: KnownPoint,
  probes: readonly KnownPoint[],
): { probe: Vector; mirrored: Vector }[] {
  if (start.evaluation.feasible) return [];
  const values = constraintValues(start.evaluation);
  const changes = probes.map(({ evaluation }) =>
    subtract(copyOf(constraintValues(evaluation)), values).map(Math.abs),
  );
  const largest = values.map((_, j) => Math.max(...changes.map((change) => change[j])));
  return probes.flatMap(({ x, evaluation }, k) => {
    const i = x.findIndex((value, j) => value !== start.x[j]);
    const hasRoom = start.x[i] === 0 && -x[i] >= lower[i] && -x[i] <= upper[i];
    const isSquared =
      changes[k].some((change) => change > 0) &&
      changes[k].every((change, j) => change <= SECOND_ORDER * largest[j]);
    const isUphill = evaluation.f > start.evaluation.f;
    return hasRoom && isSquared && isUphill ? { probe: x, mirrored: x.with(i, -x[i]) } : [];
  });
}
