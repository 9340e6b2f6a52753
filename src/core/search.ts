import type { Matrix } from "../linalg/matrix";
import type { Vector } from "../linalg/vector";
import type { QueryName } from "./objective";

/** What a solver learns of a point. Solvers always minimize. */
export interface Evaluation {
  /** The value, with any regularizer; +Infinity where `failed`, and never NaN. */
  readonly f: number;
  /** The value without the regularizer. */
  readonly smooth: number;
  /** No value: the call failed, a hard constraint barred the point, or x was not finite. */
  readonly failed: boolean;
  readonly feasible: boolean;
  /** The largest violation of any constraint; +Infinity where the call failed. */
  readonly violation: number;
  /** These four are finite and of constant length, or empty where they were not measured. */
  readonly residuals: readonly number[];
  readonly constraints: readonly number[];
  readonly equalities: readonly number[];
  readonly hardConstraints: readonly number[];
  /** Empty unless there are several. Each is to be minimized, and `f` is the first. */
  readonly objectives: readonly number[];
}

/** A point and its value, for methods that need no more of an evaluation. */
export interface Sample {
  x: Vector;
  f: number;
}

/** A row of the iterate table. Its arrays are read at once, so a solver may go on using them. */
export interface Iteration {
  kind: "iteration";
  /** The step taken, in the paper's words. */
  step: string;
  /** The current iterate and its value. */
  x: Vector;
  f: number;
  /** The method's own scale: a simplex diameter, mesh size, radius or step length. */
  stepSize?: number;
  quantities?: Record<string, number | string>;
  /** For the landscape's replay: a simplex's vertices, or a frame's points. */
  simplex?: readonly Vector[];
  frame?: readonly Vector[];
  /** For the landscape's replay: a trust region's radius, or its half-width per variable. */
  region?: number | Vector;
}

export interface BatchRequest {
  kind: "batch";
  points: readonly Vector[];
  results: Evaluation[];
}

export interface ConstraintsRequest {
  kind: "constraints";
  x: Vector;
}

export interface QueryRequest {
  kind: "query";
  name: QueryName;
  x: Vector;
  argument?: Vector | number;
  /** The answer's rows; left undefined where the call failed or was not finite. */
  answer?: Matrix;
}

/**
 * `const { f } = yield x` evaluates a point. The gate first moves x, in place, onto the bounds and
 * the granularity, and keeps no reference to it. Other requests go through the helpers below.
 */
export type Request = Vector | Iteration | BatchRequest | ConstraintsRequest | QueryRequest;

/** A solver, or any part of one. When the budget runs out it is simply not resumed. */
export type Search<T> = Generator<Request, T, Evaluation>;

/** Why a solver stopped by itself. */
export interface Ending {
  status: "converged" | "stalled" | "infeasible" | "unbounded";
  /** A sentence or two in plain words, claiming no more than the stopping test shows. */
  message: string;
}

export function converged(message: string): Ending {
  return { status: "converged", message };
}

export function stalled(message: string): Ending {
  return { status: "stalled", message };
}

/** Evaluates independent points, in parallel where there are workers. */
export function* evaluateAll(points: readonly Vector[]): Search<Evaluation[]> {
  const request: BatchRequest = { kind: "batch", points, results: [] };
  yield request;
  return request.results;
}

/**
 * The constraints at x: read `feasible`, `violation` and the arrays, but not `f`. This costs no
 * evaluation where they are functions of their own, and a full one where f returns them.
 */
export function* evaluateConstraints(x: Vector): Search<Evaluation> {
  return yield { kind: "constraints", x };
}

/** Calls one of the user's derivatives, or their prox. A vector comes back as one row. */
export function* query(
  name: QueryName,
  x: Vector,
  argument?: Vector | number,
): Search<Matrix | undefined> {
  const request: QueryRequest = { kind: "query", name, x, argument };
  yield request;
  return request.answer;
}

export type Ranked = Pick<Evaluation, "f" | "failed" | "feasible" | "violation">;

/** Whether `a` is the better result: feasible first, then less violation, then a lower value. */
export function isBetter(a: Ranked, b: Ranked): boolean {
  if (a.failed || b.failed) return !a.failed;
  if (a.feasible !== b.feasible) return a.feasible;
  return a.feasible || a.violation === b.violation ? a.f < b.f : a.violation < b.violation;
}
