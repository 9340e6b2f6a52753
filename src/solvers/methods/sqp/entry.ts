import type { KnownPoint } from "../../../core/archive";
import type { Search } from "../../../core/search";
import { power } from "../../../linalg/power";
import { addScaled, maxNorm, subtract } from "../../../linalg/vector";

/** A grid this many binary digits below the largest variable is far coarser than rounding. */
const GRID_DIGITS = 36;
/** The shortest share of the way that is tried, as a power of 10, and how closely that is sought. */
const LEAST_EXPONENT = -12;
const EXPONENT_PRECISION = 0.5;

/**
 * Looks for a feasible point beside one that just misses the inequalities, where the feasible set
 * is too thin for a step to aim inside: a cusp, or an equality that several inequalities imply.
 */
export function* enterFeasibleSet(outside: KnownPoint, inside: KnownPoint): Search<void> {
  // On a binary grid, sums of the variables are exact.
  const grid = power(2, Math.ceil(Math.log2(maxNorm(outside.x) || 1)) - GRID_DIGITS);
  if ((yield outside.x.map((x) => grid * Math.round(x / grid))).feasible) return;
  const way = subtract(inside.x, outside.x);
  for (let [low, high] = [LEAST_EXPONENT, 0]; high - low > EXPONENT_PRECISION;) {
    const middle = (low + high) / 2;
    if ((yield addScaled(outside.x, power(10, middle), way)).feasible) high = middle;
    else low = middle;
  }
}
