import { clamp, copyOf, dot, newVector, type Vector } from "../../linalg/vector";

/** A ball around the origin, within a box that holds the origin. */
export interface Region {
  radius: number;
  lower: Vector;
  upper: Vector;
  /** The unit normal of an edge of the function's domain, across which a step may not go. */
  edge?: Vector;
}

export function withRadius({ lower, upper, edge }: Region, radius: number): Region {
  return { radius, lower, upper, edge };
}

/**
 * Minimizes over a region from a point with this gradient, by holding each variable whose bound
 * gets in the way. `solve` minimizes over a ball in the free variables, with the others as `held`.
 */
export function minimizeInRegion(
  from: Vector,
  gradient: Vector,
  { radius, lower, upper }: Region,
  solve: (free: number[], held: Vector, radius: number) => Vector,
): Vector {
  const step = copyOf(from);
  const held = newVector(from.length);
  let free: number[] = [];
  for (let i = 0; i < from.length; i++) {
    const isActive = gradient[i] > 0 ? from[i] <= lower[i] : gradient[i] < 0 && from[i] >= upper[i];
    if (isActive) held[i] = from[i];
    else free.push(i);
  }
  while (free.length > 0 && dot(held, held) < radius * radius) {
    const goal = solve(free, held, Math.sqrt(radius * radius - dot(held, held)));
    const roomOf = (i: number, k: number): number => {
      const end = clamp(goal[k], lower[i], upper[i]);
      return end === goal[k] ? 1 : (end - step[i]) / (goal[k] - step[i]);
    };
    const share = free.reduce((least, i, k) => Math.min(least, roomOf(i, k)), 1);
    free = free.filter((i, k) => {
      const room = roomOf(i, k);
      if (room <= share) step[i] = held[i] = clamp(goal[k], lower[i], upper[i]);
      else step[i] += share * (goal[k] - step[i]);
      return room > share;
    });
  }
  return step;
}
