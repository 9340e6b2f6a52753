import type { Vector } from "../../linalg/vector";
import type { KnownPoint } from "../archive";
import { PointMap } from "../point-map";

/** The draws at one point. */
export interface Draws {
  x: Vector;
  /** The first of them. */
  point: KnownPoint;
  mean: number;
  count: number;
  /** The sum of their squared deviations from `mean`. */
  scatter: number;
}

/** The points must have values. */
export function groupDraws(points: readonly KnownPoint[]): Draws[] {
  const groups: Draws[] = [];
  const known = new PointMap<Draws>(0);
  for (const point of points) {
    let group = known.find(point.x);
    if (!group) {
      group = { x: point.x, point, mean: 0, count: 0, scatter: 0 };
      known.add(group);
      groups.push(group);
    }
    const deviation = point.evaluation.f - group.mean;
    group.mean += deviation / ++group.count;
    group.scatter += deviation * (point.evaluation.f - group.mean);
  }
  return groups;
}

/** The variance of the values at repeated points. Undefined where none differ. */
export function pooledNoise(
  points: readonly KnownPoint[],
): { variance: number; freedom: number } | undefined {
  const groups = groupDraws(points.filter(({ evaluation }) => !evaluation.failed));
  const scatter = groups.reduce((sum, group) => sum + group.scatter, 0);
  const freedom = groups.reduce((sum, { count }) => sum + count - 1, 0);
  return scatter > 0 ? { variance: scatter / freedom, freedom } : undefined;
}
