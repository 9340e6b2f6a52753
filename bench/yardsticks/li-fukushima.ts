import { stalled } from "../../src/core/search";
import { defineSolver } from "../../src/core/solver";
import { identity } from "../../src/linalg/matrix";
import { distance, subtract } from "../../src/linalg/vector";
import { symBfgs } from "../../src/solvers/papers/gauss-newton/sym-bfgs";
import {
  change,
  gradientEstimate,
  quotients,
} from "../../src/solvers/papers/gauss-newton/symmetric-differences";
import type { KnownPoint } from "../../src/core/archive";
import { backtrack, type Trial } from "../../src/numerics/line-search";
import { descentDirection, updateBfgs } from "../../src/numerics/quasi-newton";

/** The comparator of Zhou's section 2, whose matrix learns JᵀJ alone. It runs 300 iterations. */
export const liFukushima = defineSolver({
  description: { ...symBfgs.description, id: "li-fukushima-gn-bfgs" },
  *search({ task, first }) {
    const b = identity(task.n);
    let here: KnownPoint & { alpha: number } = { x: task.start, evaluation: first, alpha: 0.01 };
    for (let k = 1; k <= 300; k++) {
      const { x, evaluation } = here;
      const { f } = evaluation;
      const g = yield* gradientEstimate(here, here.alpha);
      const direction = g && descentDirection(b, g);
      const accepts = (trial: Trial): boolean =>
        trial.evaluation.f - f <=
        -0.02 * distance(trial.x, x) ** 2 + (k ** -3 - 0.01 * trial.alpha ** 2) * f;
      const next =
        direction && (yield* backtrack({ x, f, direction, slope: 0 }, { accepts, factor: 0.5 }));
      if (!next) break;
      const [gamma] = yield* quotients([
        { from: here, along: change(evaluation, next.evaluation), t: 1 },
      ]);
      if (gamma) updateBfgs(b, subtract(next.x, x), gamma);
      here = next;
      yield { kind: "iteration", step: "step", x: next.x, f: next.evaluation.f };
    }
    return stalled("It has run its course.");
  },
});
