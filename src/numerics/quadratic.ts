import { type Matrix, times } from "../linalg/matrix";
import { accumulate, dot, type Vector } from "../linalg/vector";

/** q(u) = constant + gradient·u + ½·uᵀ·hessian·u. */
export interface Quadratic {
  constant: number;
  gradient: Vector;
  hessian: Matrix;
}

export function valueAt({ constant, gradient, hessian }: Quadratic, u: Vector): number {
  let value = constant;
  for (let i = 0; i < u.length; i++) value += u[i] * (gradient[i] + dot(hessian[i], u) / 2);
  return value;
}

export function gradientAt({ gradient, hessian }: Quadratic, u: Vector): Vector {
  const slope = times(hessian, u);
  accumulate(slope, 1, gradient);
  return slope;
}
