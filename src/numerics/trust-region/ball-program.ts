import type { Packed } from "../../linalg/packed";
import { allFinite, norm, type Vector } from "../../linalg/vector";
import { factorHessian, type LinearConstraint, QuadraticProgram } from "../quadratic-program";

/** A quadratic program whose Hessian need not be definite. */
export interface BallProgram {
  gradient: Vector;
  hessian: Packed;
  constraints: readonly LinearConstraint[];
  /** As `QuadraticProgram` takes it. */
  accuracy: number;
}

/** The Hessian is shifted by at least this share of its size, which keeps seven digits. */
const LEAST_SHIFT = 1e-9;
/** A step whose length is within this share of the radius counts as on the ball's edge. */
const EDGE_TOLERANCE = 0.12;
/** Shifts within this factor give much the same step. */
const SHIFT_TOLERANCE = 1.3;
/** A shift that is too small grows by this factor, from this share of the likely size. */
const GROWTH = 4;
const FIRST_SHARE = 0.01;
const MOST_SHIFTS = 30;

/**
 * A trust-region step under linear constraints. The Hessian is shifted by a multiple of I until the
 * program's solution lies in the ball, by safeguarded Newton steps on the shift, as Moré and
 * Sorensen (1983) do without constraints. `hints` are a first shift and a typical eigenvalue.
 */
export function solveInBall(
  { gradient, hessian, constraints, accuracy }: BallProgram,
  radius: number,
  hints: { shift: number; curvature: number },
): { program: QuadraticProgram; shift: number } | undefined {
  const least = LEAST_SHIFT * (hints.curvature + norm(gradient)) || LEAST_SHIFT;
  const likely = hints.curvature + norm(gradient) / radius;
  let [low, high] = [0, Infinity];
  let shift = Math.max(least, hints.shift);
  let best;
  for (let k = 0; k < MOST_SHIFTS; k++) {
    const factor = factorHessian(hessian, shift);
    const program = factor && new QuadraticProgram(gradient, factor, constraints, accuracy).solve();
    const length = program && allFinite(program.step) ? norm(program.step) : Infinity;
    if (program && length <= (1 + EDGE_TOLERANCE) * radius) {
      best = { program, shift };
      high = shift;
      if (shift === least || length >= (1 - EDGE_TOLERANCE) * radius) break;
    } else low = shift;
    if (high < SHIFT_TOLERANCE * low) break;
    const next = Math.max(least, shift + (program?.shiftToward(radius) ?? NaN));
    if (next > low && next < high) shift = next;
    else if (high === Infinity) shift = Math.max(GROWTH * shift, FIRST_SHARE * likely);
    else shift = low > 0 ? Math.sqrt(low * high) : least;
  }
  return best;
}
