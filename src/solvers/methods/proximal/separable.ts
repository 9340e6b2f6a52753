import { submatrix } from "../../../linalg/matrix";
import { Packed } from "../../../linalg/packed";
import { clamp, pick, subtract, type Vector } from "../../../linalg/vector";
import {
  boxConstraints,
  factorHessian,
  QuadraticProgram,
} from "../../../numerics/quadratic-program";
import { gradientAt, type Model } from "./model";

/** The term Σ weights[i]·|u[i]|, within bounds. */
export interface Separable {
  weights: Vector;
  lower: Vector;
  upper: Vector;
}

/** Minimizes the model plus the term. Variables end exactly on the 0 or the bound that holds them. */
export function minimizeSeparable(model: Model, { weights, lower, upper }: Separable): Vector {
  const u = model.x.map((x, i) => clamp(x, lower[i], upper[i]));
  const free = [...u.keys()].filter((i) => lower[i] < upper[i]);
  const factor = free.length > 0 && factorHessian(Packed.of(submatrix(model.b, free)));
  if (!factor) return u;
  const [below, above] = [lower, upper].map((bounds) => pick(subtract(bounds, u), free));
  const penalties = free.map((i, k) => ({
    normal: k,
    value: u[i],
    least: -weights[i],
    most: weights[i],
  }));
  const { step } = new QuadraticProgram(pick(gradientAt(model, u), free), factor, [
    ...boxConstraints(below, above),
    ...penalties,
  ]).solve();
  free.forEach((i, k) => {
    if (step[k] <= below[k]) u[i] = lower[i];
    else if (step[k] >= above[k]) u[i] = upper[i];
    else u[i] += step[k];
  });
  return u;
}
