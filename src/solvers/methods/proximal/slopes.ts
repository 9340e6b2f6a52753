import type { KnownPoint } from "../../../core/archive";
import type { Search } from "../../../core/search";
import type { Task } from "../../../core/task";
import { gram, type Matrix, times, transpose } from "../../../linalg/matrix";
import { scaled, type Vector } from "../../../linalg/vector";
import { gradient, hasGradient, jacobian, type Outputs } from "../../../numerics/derivatives";

export interface Slopes {
  /** The gradient of f without its regularizer. */
  g: Vector;
  /** Gauss-Newton's Hessian, where f is a sum of squares. */
  squares?: () => Matrix;
}

/** From the user's derivatives where there are any, and else from `differentiate`. */
export function* slopesAt(
  task: Task,
  { x, evaluation }: KnownPoint,
  differentiate: (outputs: Outputs) => Search<Matrix | undefined>,
): Search<Slopes | undefined> {
  const { residuals } = evaluation;
  const isFit = residuals.length > 0 && !task.maximize;
  const ofFit = (rows: Matrix): Slopes => ({
    g: scaled(times(rows, residuals), 2),
    squares: () => gram(rows).map((row) => scaled(row, 2)),
  });
  if (isFit && task.functions.includes("jacobian")) {
    const given = yield* jacobian(task, x, evaluation);
    return given && ofFit(transpose(given));
  }
  if (hasGradient(task)) {
    const g = yield* gradient(task, x, evaluation);
    return g && { g };
  }
  const rows = yield* differentiate((found) => (isFit ? found.residuals : [found.smooth]));
  return rows && (isFit ? ofFit(rows) : { g: Float64Array.from(rows, (row) => row[0]) });
}
