import type { KnownPoint } from "../core/archive";
import { CONSTRAINT_KEYS } from "../core/problem";
import { type Evaluation, evaluateConstraints, query, type Search } from "../core/search";
import type { Task } from "../core/task";
import {
  identity,
  type Matrix,
  symmetricPart,
  times,
  transpose,
  transposeTimes,
} from "../linalg/matrix";
import {
  addScaled,
  allFinite,
  maxNorm,
  scaled,
  shifted,
  subtract,
  type Vector,
} from "../linalg/vector";
import {
  BATCH_LIMIT,
  CENTRAL_STEP,
  type DifferenceOptions,
  FORWARD_STEP,
  probeAxes,
  slopeThrough,
} from "./differences";
import { together } from "./together";

/** A point with its gradient. */
export interface Iterate extends KnownPoint {
  g: Vector;
}

/** Multiplies a vector by a Hessian. Undefined where that fails. */
export type Product = (v: Vector) => Search<Vector | undefined>;

const CENTRAL: DifferenceOptions = { central: true };

export type Outputs = (evaluation: Evaluation) => readonly number[];

/**
 * Row i is the slope of `outputs` along variable i. Probes stay within the bounds, and one that
 * fails is tried on the other side. Undefined where both sides of some variable fail.
 */
export function* differences(
  task: Task,
  x: Vector,
  here: Evaluation,
  outputs: Outputs,
  options?: DifferenceOptions,
): Search<Matrix | undefined> {
  const probes = yield* probeAxes(task, x, [...x.keys()], options);
  if (probes.some((found) => found.length === 0)) return undefined;
  const rows = probes.map((found) =>
    Float64Array.from(outputs(here), (_, j) => slopeThrough(here, found, (e) => outputs(e)[j])),
  );
  return rows.every(allFinite) ? rows : undefined;
}

/** The task as a method that works from values alone must see it. */
export function withoutDerivatives(task: Task): Task {
  return { ...task, functions: CONSTRAINT_KEYS.filter((key) => task.functions.includes(key)) };
}

/** Whether `gradient` costs no evaluations. */
export function hasGradient(task: Task): boolean {
  const { functions, outputs } = task;
  return functions.includes("gradient") || (functions.includes("jacobian") && !!outputs?.residuals);
}

/** The gradient of f without its regularizer: the user's, from their Jacobian, or by differences. */
export function* gradient(
  task: Task,
  x: Vector,
  here: Evaluation,
  options?: DifferenceOptions,
): Search<Vector | undefined> {
  if (task.functions.includes("gradient")) return (yield* query("gradient", x))?.[0];
  if (hasGradient(task)) {
    const rows = yield* query("jacobian", x);
    return rows && scaled(transposeTimes(rows, here.residuals), task.maximize ? -2 : 2);
  }
  // A task may leave out the problem's regularizer, to have it treated as a part of f.
  const key = task.regularizer ? "smooth" : "f";
  const slopes = yield* differences(task, x, here, (value) => [value[key]], options);
  return slopes && Float64Array.from(slopes, (row) => row[0]);
}

/** The m × n Jacobian of the residuals: the user's, or by differences. */
export function* jacobian(
  task: Task,
  x: Vector,
  here: Evaluation,
  options?: DifferenceOptions,
): Search<Matrix | undefined> {
  if (task.functions.includes("jacobian")) return yield* query("jacobian", x);
  const slopes = yield* differences(task, x, here, (value) => value.residuals, options);
  return slopes && transpose(slopes);
}

/** An evaluated point with its gradient, by central differences unless the user gives one. */
export function* withGradient(
  task: Task,
  { x, evaluation }: KnownPoint,
  options = CENTRAL,
): Search<Iterate | undefined> {
  const g = evaluation.failed ? undefined : yield* gradient(task, x, evaluation, options);
  return g && { x, evaluation, g };
}

/** The gradient at a point whose value is not wanted. */
export function* gradientAt(task: Task, x: Vector, options = CENTRAL): Search<Vector | undefined> {
  // The user's gradient is no safer to call than f where a hard constraint is violated.
  const guarded = task.functions.includes("hardConstraints");
  if (guarded && !(yield* evaluateConstraints(x)).feasible) return undefined;
  if (task.functions.includes("gradient")) return (yield* query("gradient", x))?.[0];
  return (yield* withGradient(task, { x, evaluation: yield x }, options))?.g;
}

/** The relative increment for differences of gradients: wider where those are differences too. */
export function gradientIncrement(task: Task): number {
  return hasGradient(task) ? FORWARD_STEP : CENTRAL_STEP;
}

/**
 * The matrix whose column j is [g(x + hⱼeⱼ) − g(x)] / hⱼ, which need not be symmetric. A probe
 * that fails is tried on the other side.
 */
export function* gradientDifferences(
  task: Task,
  { x, g }: Iterate,
  increments: Vector,
  options?: DifferenceOptions,
): Search<Matrix | undefined> {
  function* column(j: number): Search<Vector | undefined> {
    for (const probe of [shifted(x, j, increments[j]), shifted(x, j, -increments[j])]) {
      const there = yield* gradientAt(task, probe, options);
      if (there) return scaled(subtract(there, g), 1 / (probe[j] - x[j]));
    }
    return undefined;
  }
  const columns: Matrix = [];
  for (const left = [...x.keys()]; left.length > 0;) {
    // A gradient by differences takes 2n probes.
    const batch = left.splice(0, Math.ceil(BATCH_LIMIT / (2 * task.n)));
    for (const found of yield* together(batch.map(column))) {
      if (!found) return undefined;
      columns.push(found);
    }
  }
  return columns.every(allFinite) ? transpose(columns) : undefined;
}

/** The Hessian: the user's, from n of their products, or by differences of the gradient. */
export function* hessian(task: Task, here: Iterate): Search<Matrix | undefined> {
  let rows: Matrix | undefined = [];
  if (task.functions.includes("hessian")) rows = yield* query("hessian", here.x);
  else if (task.functions.includes("hessianProduct")) {
    for (const unit of identity(task.n)) {
      const answer = yield* query("hessianProduct", here.x, unit);
      if (!answer) return undefined;
      rows.push(answer[0]);
    }
  } else {
    const increments = here.x.map((at) => gradientIncrement(task) * Math.max(1, Math.abs(at)));
    rows = yield* gradientDifferences(task, here, increments);
  }
  return rows && symmetricPart(rows);
}

/** Products with the Hessian: the user's, by one call of their Hessian, or by differences. */
export function hessianProducts(task: Task, here: Iterate): Product {
  const { x, g } = here;
  let matrix: Matrix | undefined;
  return function* (v) {
    if (task.functions.includes("hessianProduct"))
      return (yield* query("hessianProduct", x, v))?.[0];
    if (task.functions.includes("hessian")) {
      matrix ??= yield* hessian(task, here);
      return matrix && times(matrix, v);
    }
    const reach = maxNorm(v.map((move, i) => move / Math.max(1, Math.abs(x[i]))));
    for (const t of [1, -1].map((side) => (side * gradientIncrement(task)) / reach)) {
      const there = yield* gradientAt(task, addScaled(x, t, v));
      if (there) return scaled(subtract(there, g), 1 / t);
    }
    return undefined;
  };
}
