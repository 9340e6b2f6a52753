import { evaluateAll, type Search } from "../../../core/search";
import { addScaled, type Vector } from "../../../linalg/vector";

/** A search that has not yet crossed the edge goes this many times further. */
export const EXPANSION = 4;
/** A bracket that rounding has left this much too wide is narrow enough. */
const ROUNDED_WIDTH = 1.01;

/** How to look along a line for the place where f begins to fail. */
export interface CrossingSearch {
  /** Points out of the region where f has a value. */
  outward: Vector;
  /** The first stride, which then grows, and the farthest to go: both in multiples of `outward`. */
  stride: number;
  reach: number;
  precision: number;
}

/**
 * For each origin, the last t at which origin + t·outward has a value: ±Infinity where the edge is
 * out of reach. The lines are searched side by side, so that workers share them.
 */
export function* findCrossings(
  origins: readonly Vector[],
  { outward, stride, reach, precision }: CrossingSearch,
): Search<number[]> {
  const brackets = origins.map((origin) => ({ origin, inside: -Infinity, outside: Infinity }));
  const next = ({ inside, outside }: (typeof brackets)[number]): number => {
    if (inside === -Infinity) return outside === Infinity ? -stride / 2 : EXPANSION * outside;
    if (outside === Infinity) return inside < 0 ? stride / 2 : EXPANSION * inside;
    return outside - inside > ROUNDED_WIDTH * precision ? (inside + outside) / 2 : NaN;
  };
  for (;;) {
    const open = brackets.filter((bracket) => Math.abs(next(bracket)) <= Math.max(reach, stride));
    if (open.length === 0) break;
    const points = open.map((bracket) => addScaled(bracket.origin, next(bracket), outward));
    (yield* evaluateAll(points)).forEach(({ failed }, k) => {
      open[k][failed ? "outside" : "inside"] = next(open[k]);
    });
  }
  return brackets.map(({ inside, outside }) => (outside === Infinity ? Infinity : inside));
}
