import { snap } from "../../../core/granularity";
import type { Task } from "../../../core/task";
import { symmetricEigen } from "../../../linalg/eigen";
import { addOuter, type Matrix, zeros } from "../../../linalg/matrix";
import { Packed } from "../../../linalg/packed";
import { addScaled, clamp, type Vector } from "../../../linalg/vector";
import { gradientAt, type Quadratic, valueAt } from "../../../numerics/quadratic";
import {
  atMostZero,
  boxConstraints,
  factorHessian,
  type LinearConstraint,
  QuadraticProgram,
} from "../../../numerics/quadratic-program";
import type { Ellipsoid } from "./ellipsoid";

/** How far a step may go along each axis, in radii. */
const REACH = 1.5;
/** Steps of sequential quadratic programming on the models, where there are constraints. */
const CONSTRAINED_PASSES = 3;

export interface Models {
  objective: Quadratic;
  /** The equalities first. */
  constraints: Quadratic[];
  /** Any curvature below this may be noise, and is taken as this. */
  leastCurvature: number;
}

export interface Step {
  z: Vector;
  /** The Hessian of the Lagrangian. */
  curvature: Matrix;
}

/** The models' minimizer within the bounds. Granular variables are rounded, and the rest follow. */
export function stepOf(task: Task, region: Ellipsoid, models: Models): Step {
  const relaxed = minimizeModels(task, region, models, task.lower, task.upper);
  if (task.granularity.every((step) => step === 0)) return relaxed;
  const x = region.pointAt(relaxed.z);
  const fixing = (bounds: Vector): Vector =>
    bounds.map((bound, i) => {
      const step = task.granularity[i];
      return step > 0 ? clamp(snap(x[i], step), task.lower[i], task.upper[i]) : bound;
    });
  return minimizeModels(task, region, models, fixing(task.lower), fixing(task.upper));
}

function minimizeModels(
  task: Task,
  region: Ellipsoid,
  models: Models,
  lower: Vector,
  upper: Vector,
): Step {
  const { objective, constraints, leastCurvature } = models;
  const equalities = task.outputs?.equalities ?? 0;
  let z: Vector = new Float64Array(objective.gradient.length);
  let curvature = objective.hessian;
  for (let pass = 0; pass < (constraints.length > 0 ? CONSTRAINED_PASSES : 1); pass++) {
    const linearized = constraints.map((model, j): LinearConstraint => ({
      ...atMostZero(gradientAt(model, z), valueAt(model, z)),
      least: j < equalities ? -Infinity : 0,
    }));
    const bounds = [...region.pointAt(z)].flatMap((value, i) => {
      const slopes = region.slopesOf(i);
      const sides = [
        atMostZero(slopes, value - upper[i]),
        atMostZero(
          slopes.map((slope) => -slope),
          lower[i] - value,
        ),
      ];
      return sides.filter((side) => side.value > -Infinity && slopes.some(Boolean));
    });
    const trust = boxConstraints(
      z.map((at) => -REACH - at),
      z.map((at) => REACH - at),
    );
    const factor = factorHessian(Packed.of(convexified(curvature, leastCurvature)));
    const { step, multipliers } = new QuadraticProgram(gradientAt(objective, z), factor, [
      ...linearized,
      ...bounds,
      ...trust,
    ]).solve();
    z = addScaled(z, 1, step).map((at) => clamp(at, -REACH, REACH));
    curvature = objective.hessian.map((row, i) =>
      constraints.reduce((sum, { hessian }, j) => addScaled(sum, multipliers[j], hessian[i]), row),
    );
  }
  return { z, curvature };
}

function convexified(hessian: Matrix, least: number): Matrix {
  const { values, vectors } = symmetricEigen(hessian);
  const sum = zeros(values.length, values.length);
  vectors.forEach((vector, k) => addOuter(sum, Math.max(values[k], least), vector, vector));
  return sum;
}
