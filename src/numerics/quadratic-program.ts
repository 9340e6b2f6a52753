import { Packed } from "../linalg/packed";
import { factorInto } from "../linalg/packed-updates";
import { UpdatedQr } from "../linalg/updated-qr";
import {
  accumulate,
  clamp,
  copyOf,
  dot,
  newVector,
  norm,
  scaled,
  type Vector,
} from "../linalg/vector";

/**
 * A condition on r = value + normal·s, whose multiplier lies in [least, most]. It adds
 * max(least·r, most·r) to the objective: [0, ∞) demands r ≤ 0, (−∞, ∞) demands r = 0, and [−w, w]
 * is the penalty w·|r|.
 */
export interface LinearConstraint {
  /** A number stands for the unit vector along that variable. */
  normal: Vector | number;
  value: number;
  least: number;
  most: number;
}

export function atMostZero(normal: Vector | number, value: number): LinearConstraint {
  return { normal, value, least: 0, most: Infinity };
}

/** The finite ones of lower ≤ s ≤ upper. */
export function boxConstraints(lower: Vector, upper: Vector): LinearConstraint[] {
  const box: LinearConstraint[] = [];
  for (let i = 0; i < lower.length; i++) {
    if (lower[i] > -Infinity) box.push({ normal: i, value: -lower[i], least: -Infinity, most: 0 });
    if (upper[i] < Infinity) box.push(atMostZero(i, -upper[i]));
  }
  return box;
}

/** The Cholesky factor of a Hessian plus shift·I, or undefined where that is not definite. */
export function factorHessian(hessian: Packed, shift = 0): Packed | undefined {
  const factor = new Packed(hessian.height, hessian.height);
  return factorInto(factor, hessian, hessian.height, shift) ? factor : undefined;
}

/** A residual below this share of its terms is rounding. */
const ROUNDING = 1e-14;
/** Each constraint enters a few times at most, unless rounding makes the method cycle. */
const MOST_ENTRIES = 5;

/**
 * Minimizes g·s + ½·sᵀ·H·s under linear constraints, for a positive definite H, by the dual
 * active-set method of Goldfarb and Idnani (1983), extended to bounded multipliers. It works in
 * the coordinates y = Lᵀ·s, where H = L·Lᵀ, on a QR factorization of the active normals.
 */
export class QuadraticProgram {
  step: Vector;
  readonly multipliers: Vector;
  /** The independent constraints that hold with r = 0. */
  readonly active: number[] = [];
  /** False where a constraint had to be left out, as it contradicts the active ones. */
  isFeasible = true;
  private readonly y: Vector;
  private readonly qr: UpdatedQr;
  private readonly lengths: number[];
  /** Whether each constraint is active or left out. */
  private readonly isSettled: boolean[];

  /**
   * `factor` is L, or undefined for H = I. A normal that lies within the angle `accuracy` of the
   * active ones' span counts as dependent on them.
   */
  constructor(
    gradient: Vector,
    private readonly factor: Packed | undefined,
    readonly constraints: readonly LinearConstraint[],
    private readonly accuracy = 1e-11,
  ) {
    this.y = this.whitened(scaled(gradient, -1));
    this.step = this.y;
    this.qr = new UpdatedQr(gradient.length, Math.min(gradient.length, constraints.length));
    this.multipliers = newVector(constraints.length);
    this.lengths = constraints.map(({ normal }) => (typeof normal === "number" ? 1 : norm(normal)));
    this.isSettled = constraints.map(() => false);
  }

  /** After a small change of the constraints' values, a second call goes on from the active set. */
  solve(): this {
    // A caller may hold on to the last solution.
    this.step = newVector(this.y.length);
    this.updateStep();
    this.returnToActive();
    for (let entries = MOST_ENTRIES * this.constraints.length; entries > 0; entries--) {
      let entering = this.mostViolated();
      if (entering < 0) {
        this.returnToActive();
        entering = this.mostViolated();
      }
      if (entering < 0) break;
      this.enter(entering);
    }
    for (const j of this.active) {
      const { normal, value } = this.constraints[j];
      if (typeof normal === "number") this.step[normal] = -value;
    }
    return this;
  }

  /**
   * The multiple of I which, added to H, would bring the step's length to `radius` if the active set
   * stayed the same: a Newton step on the reciprocal length. Not finite at a vertex.
   */
  shiftToward(radius: number): number {
    const rate = this.whitened(this.step);
    this.qr.project(rate);
    const length = norm(this.step);
    const isVertex = this.active.length === rate.length;
    return isVertex ? NaN : ((length * length) / dot(rate, rate)) * (length / radius - 1);
  }

  private whitened(normal: Vector | number): Vector {
    const image = typeof normal === "number" ? newVector(this.y.length) : copyOf(normal);
    if (typeof normal === "number") image[normal] = 1;
    this.factor?.solveLower(image, image.length);
    return image;
  }

  private updateStep(): void {
    const { step, y } = this;
    for (let i = 0; i < y.length; i++) step[i] = y[i];
    this.factor?.solveUpper(step, step.length);
  }

  /** value + normal·s for constraint j. */
  residual(j: number): number {
    const { normal, value } = this.constraints[j];
    return value + (typeof normal === "number" ? this.step[normal] : dot(normal, this.step));
  }

  /** How far multiplier j can move in the direction of `sign`. */
  private room(j: number, sign: number): number {
    const { least, most } = this.constraints[j];
    return sign > 0 ? most - this.multipliers[j] : this.multipliers[j] - least;
  }

  private mostViolated(): number {
    let worst = -1;
    let farthest = ROUNDING * norm(this.step);
    for (let j = 0; j < this.constraints.length; j++) {
      if (this.isSettled[j]) continue;
      const residual = this.residual(j);
      const distance = Math.abs(residual) / this.lengths[j];
      if (distance > farthest && this.room(j, residual) > 0) {
        worst = j;
        farthest = distance;
      }
    }
    return worst;
  }

  /** Moves multiplier j until its constraint holds, dropping any whose multiplier reaches a limit. */
  private enter(j: number): void {
    const { active, multipliers, qr, y } = this;
    const normal = this.whitened(this.constraints[j].normal);
    const sign = Math.sign(this.residual(j));
    let violation = sign * this.residual(j);
    for (;;) {
      const direction = copyOf(normal);
      qr.project(direction);
      qr.project(direction);
      const isDependent = norm(direction) <= this.accuracy * norm(normal);
      if (isDependent) {
        this.updateStep();
        this.returnToActive();
        violation = sign * this.residual(j);
        this.isSettled[j] = violation <= this.accuracy * this.lengths[j] * norm(this.step);
        if (this.isSettled[j]) break;
      }
      const rate = isDependent ? 0 : dot(direction, direction);
      const shares = scaled(qr.coefficientsOf(normal), -sign);
      const { leaving, room } = this.firstToLeave(shares, isDependent);
      const [needed, own] = [violation / rate, this.room(j, sign)];
      const length = Math.min(needed, own, room);
      if (!(length < Infinity)) {
        this.isSettled[j] = true;
        this.isFeasible = false;
        break;
      }
      if (!isDependent) accumulate(y, -sign * length, direction);
      violation -= length * rate;
      active.forEach((i, k) => this.moveMultiplier(i, length * shares[k]));
      this.moveMultiplier(j, sign * (length === own ? Infinity : length));
      if (length === needed) {
        qr.append(normal);
        active.push(j);
        this.isSettled[j] = true;
      }
      if (length === needed || length === own) break;
      const { least, most } = this.constraints[active[leaving]];
      multipliers[active[leaving]] = shares[leaving] > 0 ? most : least;
      qr.remove(leaving);
      active.splice(leaving, 1);
      this.isSettled.fill(false);
      for (const i of active) this.isSettled[i] = true;
    }
    this.updateStep();
  }

  /** The active constraint whose multiplier, moving at its share, reaches a limit first. */
  private firstToLeave(shares: Vector, isDependent: boolean): { leaving: number; room: number } {
    const { active, lengths } = this;
    // Errors in the normals give every constraint a tiny share in a dependent one.
    let negligible = 0;
    for (let k = 0; isDependent && k < active.length; k++) {
      negligible = Math.max(negligible, this.accuracy * Math.abs(shares[k]) * lengths[active[k]]);
    }
    const first = { leaving: -1, room: Infinity };
    active.forEach((j, k) => {
      const room = this.room(j, shares[k]) / Math.abs(shares[k]);
      if (room < first.room && Math.abs(shares[k]) * lengths[j] > negligible) {
        first.leaving = k;
        first.room = room;
      }
    });
    return first;
  }

  private moveMultiplier(j: number, change: number): void {
    const { least, most } = this.constraints[j];
    this.multipliers[j] = clamp(this.multipliers[j] + change, least, most);
  }

  /** Wins back the digits that the long way from the unconstrained minimum has cost. */
  private returnToActive(): void {
    if (this.active.length === 0) return;
    const shares = this.qr.addShortest(this.y, (k) => -this.residual(this.active[k]));
    this.active.forEach((j, k) => this.moveMultiplier(j, -shares[k]));
    this.updateStep();
  }
}

/** The linear function value + normal·s. */
export interface Plane {
  normal: Vector;
  value: number;
}

/** The level's curvature is this much too weak to matter, and still costs only two digits. */
const LEVEL_SOFTNESS = 1e4;

/**
 * Minimizes ½·‖s‖² plus the highest of the `planes`, where each of the `walls` is ≤ 0. The weights
 * are the planes', which sum to 1, and then the walls'; s is minus that combination of the normals.
 * With planes through 0, they give the point of the normals' convex hull that is nearest to 0.
 */
export function minimaxWeights(planes: readonly Plane[], walls: readonly Plane[] = []): Vector {
  const n = planes[0].normal.length;
  const top = planes.reduce((most, { value }) => Math.max(most, value), -Infinity);
  const fall = planes.reduce(
    (least, { normal, value }) => Math.min(least, dot(normal, normal) + top - value || Infinity),
    Infinity,
  );
  // The planes' common level is one more variable, in this unit.
  const unit = fall < Infinity ? Math.sqrt(LEVEL_SOFTNESS * fall) : 1;
  const lifted = (normal: ArrayLike<number>, last: number): Vector => {
    const longer = newVector(n + 1);
    longer.set(normal);
    longer[n] = last;
    return longer;
  };
  const { multipliers } = new QuadraticProgram(lifted([], unit), undefined, [
    ...planes.map(({ normal, value }) => atMostZero(lifted(normal, -unit), value - top)),
    ...walls.map(({ normal, value }) => atMostZero(lifted(normal, 0), value)),
  ]).solve();
  const total = multipliers.subarray(0, planes.length).reduce((a, b) => a + b);
  return multipliers.map((weight, j) => (j < planes.length ? weight / total : weight));
}
