import type { Task } from "../../../core/task";
import { solveLower } from "../../../linalg/cholesky";
import { square } from "../../../linalg/power";
import { dot, type Vector } from "../../../linalg/vector";
import { forcedNonzeros, supportOf } from "../../papers/sparse/penalty";
import { changeAt, factorAmong, gradientAt, type Model } from "./model";
import { minimizeSeparable } from "./separable";

/** The share of a value that solving for a support loses to rounding. */
const ROUNDING = 1e-12;

/** The model's least point that is 0 outside a support. */
interface Candidate {
  support: number[];
  u: Vector;
  value: number;
}

/**
 * Minimizes the model with a limit on the nonzeros, by swapping one variable for another while that
 * helps. The swaps begin from three supports: the present one, one built up, and one pared down.
 */
export function minimizeSparse(task: Task, model: Model): Vector {
  const search = new SupportSearch(task, model);
  const present = search.solve(supportOf(task, model.x));
  const ends = [present, search.builtUp(), search.paredDown()].map((c) => search.swapped(c));
  return ends.reduce((a, b) => (search.beats(b, a) ? b : a)).u;
}

class SupportSearch {
  private readonly forced: number[];
  /** Values closer than this are a tie, on which no support is left. */
  private readonly rounding: number;

  constructor(
    private readonly task: Task,
    private readonly model: Model,
  ) {
    this.forced = forcedNonzeros(task);
    this.rounding = ROUNDING * model.x.reduce((sum, x, i) => sum + model.b[i][i] * x * x, 0);
  }

  beats(a: Candidate, b: Candidate): boolean {
    return a.value < b.value - ROUNDING * Math.abs(b.value) - this.rounding;
  }

  solve(support: number[]): Candidate {
    const { lower, upper, n } = this.task;
    const within = (bounds: Vector): Vector => {
      const kept = new Float64Array(n);
      for (const i of support) kept[i] = bounds[i];
      return kept;
    };
    const term = { weights: new Float64Array(n), lower: within(lower), upper: within(upper) };
    const u = minimizeSeparable(this.model, term);
    return { support, u, value: changeAt(this.model, u) };
  }

  builtUp(): Candidate {
    let here = this.solve(this.forced);
    for (let count = this.forced.length; count < this.task.cardinality!; count++) {
      here = this.extended(here);
    }
    return here;
  }

  /** From all variables, drops the one whose loss the others make up for best, again and again. */
  paredDown(): Candidate {
    let here = this.solve([...this.model.x.keys()]);
    while (here.support.length > this.task.cardinality!) {
      const { support, u } = here;
      const factor = factorAmong(this.model, support);
      const losses = support.map((i, k) => {
        if (this.forced.includes(i)) return Infinity;
        const row = factor ? solveLower(factor, new Float64Array(support.length).with(k, 1)) : [1];
        return square(u[i]) / dot(row, row);
      });
      here = this.solve(support.toSpliced(losses.indexOf(Math.min(...losses)), 1));
    }
    return here;
  }

  swapped(from: Candidate): Candidate {
    let here = from;
    for (let turn = 0, fruitless = 0; fruitless < here.support.length; turn++) {
      const k = turn % here.support.length;
      fruitless++;
      if (this.forced.includes(here.support[k])) continue;
      const other = this.extended(this.solve(here.support.toSpliced(k, 1)));
      if (this.beats(other, here)) [here, fruitless] = [other, 0];
    }
    return here;
  }

  /** Adds the variable that gains most once the others have adjusted to it. */
  private extended(from: Candidate): Candidate {
    const { b } = this.model;
    const { lower, upper } = this.task;
    const { support, u } = from;
    const free = support.filter((i) => u[i] > lower[i] && u[i] < upper[i]);
    const factor = factorAmong(this.model, free);
    if (!factor) return from;
    const gains = gradientAt(this.model, u).map((slope, j) => {
      if (support.includes(j)) return -1;
      const shared = solveLower(
        factor,
        free.map((i) => b[j][i]),
      );
      const own = Math.max(b[j][j] - dot(shared, shared), ROUNDING * b[j][j]);
      const move = Math.min(Math.abs(slope) / own, slope < 0 ? upper[j] : -lower[j]);
      return move * (Math.abs(slope) - (own * move) / 2);
    });
    const best = gains.indexOf(Math.max(...gains));
    return gains[best] > 0 ? this.solve([...support, best]) : from;
  }
}
