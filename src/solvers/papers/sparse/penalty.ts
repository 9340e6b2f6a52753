import type { KnownPoint } from "../../../core/archive";
import type { Search } from "../../../core/search";
import type { Task } from "../../../core/task";
import { square } from "../../../linalg/power";
import { distance, type Vector } from "../../../linalg/vector";

/** q(x) = f(x)/scale + (τ/2)‖x − y‖², as a function of some of the variables. */
export class Penalty {
  constructor(
    readonly tau: number,
    readonly y: Vector,
    readonly variables: readonly number[],
    readonly scale: number,
  ) {}

  /** It needs no new evaluation when τ or y changes. */
  at({ x, evaluation }: KnownPoint): number {
    return evaluation.f / this.scale + (this.tau / 2) * square(distance(x, this.y));
  }
}

/** The step in x, which is all that the three methods differ in. */
export interface XStep {
  /** The safeguard's trial point, which also opens an outer iteration. */
  trial(q: Penalty, from: KnownPoint): Search<KnownPoint>;
  step(q: Penalty, from: KnownPoint): Search<KnownPoint>;
  /** Whether the inner loop is over, after an alternation that lowered q by `decrease`. */
  isSettled(decrease: number): boolean;
  /** Minimizes q closely. */
  solve(q: Penalty, from: KnownPoint): Search<KnownPoint>;
  /** The exact method's safeguard keeps x and resets y alone. */
  readonly keepsX?: boolean;
}

/** The variables whose bounds exclude 0. */
export function forcedNonzeros({ lower, upper }: Task): number[] {
  return [...lower.keys()].filter((i) => lower[i] > 0 || upper[i] < 0);
}

/** Where the nearest sparse point keeps x's entries: the largest, ties to the lowest index. */
export function supportOf(task: Task, x: Vector): number[] {
  const sizes = x.map(Math.abs);
  for (const i of forcedNonzeros(task)) sizes[i] = Infinity;
  return [...x.keys()]
    .sort((i, j) => (sizes[i] === sizes[j] ? i - j : sizes[j] - sizes[i]))
    .slice(0, task.cardinality)
    .sort((i, j) => i - j);
}

export function project(task: Task, x: Vector): Vector {
  const y = new Float64Array(x.length);
  for (const i of supportOf(task, x)) y[i] = x[i];
  return y;
}
