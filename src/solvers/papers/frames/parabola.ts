/** A value at a position α on a line. */
export interface LineValue {
  alpha: number;
  f: number;
}

/** The minimizer of the parabola through three samples; undefined unless it is strictly convex. */
export function minimizerThrough(a: LineValue, b: LineValue, c: LineValue): number | undefined {
  const left = (b.f - a.f) / (b.alpha - a.alpha);
  const right = (c.f - b.f) / (c.alpha - b.alpha);
  return vertex((a.alpha + b.alpha) / 2, left, (right - left) / (c.alpha - a.alpha));
}

/** The same for the parabola with this value and slope at 0, through one more sample. */
export function minimizerFromSlope(f: number, slope: number, other: LineValue): number | undefined {
  return vertex(0, slope, ((other.f - f) / other.alpha - slope) / other.alpha);
}

function vertex(alpha: number, slope: number, leading: number): number | undefined {
  const minimizer = alpha - slope / (2 * leading);
  return leading > 0 && leading < Infinity && Number.isFinite(minimizer) ? minimizer : undefined;
}
