import type { KnownPoint } from "../../../core/archive";
import { numberOption, type OptionValues } from "../../../core/options";
import { converged, type Ending, type Search } from "../../../core/search";
import type { SolverContext } from "../../../core/solver";
import { type Matrix, plusIdentity, transposeTimes, zeros } from "../../../linalg/matrix";
import { accumulate, dot, norm, scaled } from "../../../linalg/vector";
import { type Iterate, jacobian } from "../../../numerics/derivatives";
import { followGradients, LOOP_OPTIONS } from "../../shared/gradient-loop";
import { armijo, backtrack } from "../../../numerics/line-search";
import { descentDirection } from "../../../numerics/quasi-newton";

export const HYBRID_OPTIONS = {
  ...LOOP_OPTIONS,
  residualTolerance: numberOption(0, "Stop when the residuals' norm is this small.", { min: 0 }),
  fTolerance: numberOption(0, "Stop when a step lowers f by no more than this times max(2, f).", {
    min: 0,
  }),
  sufficientDecrease: numberOption(0.1, "The share δ of the slope that a step must achieve.", {
    above: 0,
    below: 0.5,
  }),
  backtracking: numberOption(0.5, "The factor ρ by which a rejected step shrinks.", {
    above: 0,
    below: 1,
  }),
};

export interface Linearization extends Iterate {
  jacobian: Matrix;
  /** JᵀJ. */
  normal: Matrix;
  residualNorm: number;
}

/** B, an estimate of the Hessian of ½‖r‖², named as the iterate table shows it. */
export interface Model {
  matrix: Matrix;
  name: string;
}

/** Gives the model after a step. It may change the old one. */
export type Rule = (before: Linearization, after: Linearization, model: Model) => Model;

/** A₀ is this multiple of ‖r₀‖·I. */
export const FIRST_DAMPING = 1e-4;

export function damped({ normal, residualNorm }: Linearization, share = 1): Model {
  return { matrix: plusIdentity(normal, share * residualNorm), name: "Gauss-Newton" };
}

/** Algorithm 2.1, with the update of B left to a rule that is made from the first iterate. */
export function hybridSearch(
  context: SolverContext<OptionValues<typeof HYBRID_OPTIONS>>,
  makeRule: (first: Linearization) => Rule,
): Search<Ending> {
  const { task, first, options } = context;
  function* linearize({ x, evaluation }: KnownPoint): Search<Linearization | undefined> {
    const rows = yield* jacobian(task, x, evaluation);
    if (!rows) return undefined;
    const g = scaled(transposeTimes(rows, evaluation.residuals), 2);
    const residualNorm = norm(evaluation.residuals);
    return { x, evaluation, g, jacobian: rows, normal: normalMatrix(rows, task.n), residualNorm };
  }
  let rule: Rule | undefined;
  let model: Model | undefined;
  let exhausted = false;
  return followGradients<Linearization>(context, {
    begin: () => linearize({ x: task.start, evaluation: first }),
    *advance(here) {
      const { x, g, evaluation } = here;
      const { f } = evaluation;
      if (here.residualNorm <= options.residualTolerance) {
        return converged("The residuals are within their tolerance of 0.");
      }
      rule ??= makeRule(here);
      model ??= damped(here, FIRST_DAMPING);
      const direction = exhausted ? undefined : descentDirection(model.matrix, scaled(g, 0.5));
      if (!direction) return undefined;
      const line = { x, f, direction, slope: dot(g, direction) };
      const accepts = armijo(line, options.sufficientDecrease);
      const trial = yield* backtrack(line, { accepts, factor: options.backtracking });
      const next = trial && (yield* linearize(trial));
      if (!trial || !next) return undefined;
      // The paper's max(1, ½‖r‖²), for an f without the ½.
      exhausted = f - next.evaluation.f <= options.fTolerance * Math.max(2, f);
      const step = model.name;
      model = rule(here, next, model);
      return { next, step, quantities: { α: trial.alpha, "next model": model.name } };
    },
  });
}

function normalMatrix(rows: Matrix, n: number): Matrix {
  const normal = zeros(n, n);
  for (const row of rows) {
    for (let i = 0; i < n; i++) if (row[i] !== 0) accumulate(normal[i], row[i], row);
  }
  return normal;
}
