import { cholesky, solveCholesky } from "../../../linalg/cholesky";
import { addOuter, copyMatrix, type Matrix } from "../../../linalg/matrix";
import { square } from "../../../linalg/power";
import { accumulate, clamp, dot, maxNorm, subtract, type Vector } from "../../../linalg/vector";
import { gradientAt, type Quadratic, valueAt } from "../../../numerics/quadratic";

/** Minimize the first quadratic in a box, the others being ≤ 0, or = 0 for the last `equalities`. */
export interface QuadraticProgram {
  quadratics: readonly Quadratic[];
  equalities: number;
  lower: Vector;
  upper: Vector;
}

const MAX_ROUNDS = 14;
const MAX_NEWTON_STEPS = 20;
const MAX_PENALTY = 1e9;

/**
 * A local solution near the origin, by projected Newton steps on an augmented Lagrangian. Where the
 * constraints cannot be met it tends to the least violation. All sizes should be of order 1.
 */
export function solveQuadraticProgram(program: QuadraticProgram): Vector {
  const lagrangian = new Lagrangian(program);
  let u: Vector = program.lower.map((bound, i) => clamp(0, bound, program.upper[i]));
  let previous = Infinity;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    u = projectedNewton(lagrangian, u, program);
    const change = lagrangian.updateMultipliers(u);
    if (change < 1e-11) break;
    if (change > previous / 20) {
      if (lagrangian.penalty === MAX_PENALTY) break;
      lagrangian.penalty = Math.min(MAX_PENALTY, 30 * lagrangian.penalty);
    }
    previous = change;
  }
  return u;
}

class Lagrangian {
  penalty = 100;
  private readonly multipliers: Vector;

  constructor(private readonly program: QuadraticProgram) {
    this.multipliers = new Float64Array(program.quadratics.length);
  }

  value(u: Vector): number {
    const { quadratics } = this.program;
    let value = valueAt(quadratics[0], u);
    for (let j = 1; j < quadratics.length; j++)
      value += square(this.force(j, u)) / (2 * this.penalty);
    return value;
  }

  derivatives(u: Vector): { gradient: Vector; hessian: Matrix } {
    const { quadratics } = this.program;
    const gradient = gradientAt(quadratics[0], u);
    const hessian = copyMatrix(quadratics[0].hessian);
    for (let j = 1; j < quadratics.length; j++) {
      const force = this.force(j, u);
      if (force === 0 && !this.isEquality(j)) continue;
      const normal = gradientAt(quadratics[j], u);
      accumulate(gradient, force, normal);
      addOuter(hessian, this.penalty, normal, normal);
      hessian.forEach((row, i) => accumulate(row, force, quadratics[j].hessian[i]));
    }
    return { gradient, hessian };
  }

  /** Returns how far u is from meeting the constraints and complementarity. */
  updateMultipliers(u: Vector): number {
    let change = 0;
    for (let j = 1; j < this.multipliers.length; j++) {
      const force = this.force(j, u);
      change = Math.max(change, Math.abs(force - this.multipliers[j]) / this.penalty);
      this.multipliers[j] = force;
    }
    return change;
  }

  private isEquality(j: number): boolean {
    return j >= this.multipliers.length - this.program.equalities;
  }

  private force(j: number, u: Vector): number {
    const force = this.multipliers[j] + this.penalty * valueAt(this.program.quadratics[j], u);
    return this.isEquality(j) ? force : Math.max(0, force);
  }
}

function projectedNewton(lagrangian: Lagrangian, from: Vector, box: QuadraticProgram): Vector {
  const { lower, upper } = box;
  let u = from;
  let value = lagrangian.value(u);
  for (let k = 0; k < MAX_NEWTON_STEPS; k++) {
    const { gradient, hessian } = lagrangian.derivatives(u);
    const direction = newtonDirection(u, gradient, hessian, box);
    if (!direction || maxNorm(direction) < 1e-12) break;
    const base = u;
    for (let length = 1; u === base && length > 1e-9; length /= 3) {
      const trial = base.map((at, i) => clamp(at + length * direction[i], lower[i], upper[i]));
      const trialValue = lagrangian.value(trial);
      const required = 1e-4 * Math.min(0, dot(gradient, subtract(trial, base)));
      if (trialValue < value + required) [u, value] = [trial, trialValue];
      else if (-length * dot(gradient, direction) < 1e-16 * Math.abs(value)) break;
    }
    if (u === base) break;
  }
  return u;
}

/** Newton's step in the variables that no bound holds, damped until it fits the box. */
function newtonDirection(
  u: Vector,
  gradient: Vector,
  hessian: Matrix,
  { lower, upper }: QuadraticProgram,
): Vector | undefined {
  const gap = (i: number): number => (gradient[i] > 0 ? lower[i] : upper[i]) - u[i];
  const isHeld = (i: number): boolean => Math.abs(gap(i)) < 1e-7 || lower[i] === upper[i];
  const free = [...u.keys()].filter((i) => !isHeld(i));
  const downhill = free.map((i) => -gradient[i]);
  const reduced =
    free.length === u.length ? hessian : free.map((i) => hessian[i].filter((_, j) => !isHeld(j)));
  const direction = u.map((_, i) => (isHeld(i) ? gap(i) : 0));
  if (maxNorm(downhill) === 0) return direction;
  for (let shift = 0, k = 0; k < 30; k++) {
    const factor = cholesky(reduced, shift);
    const step = factor && solveCholesky(factor, downhill);
    if (step && maxNorm(step) <= 8) {
      free.forEach((i, position) => (direction[i] = step[position]));
      return direction;
    }
    shift = Math.max(6 * shift, maxNorm(downhill) / 100, 1e-10);
  }
  return undefined;
}
