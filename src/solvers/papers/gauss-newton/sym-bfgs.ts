import type { KnownPoint } from "../../../core/archive";
import { Refusal } from "../../../core/errors";
import {
  booleanOption,
  choiceOption,
  numberOption,
  type OptionValues,
} from "../../../core/options";
import type { Search } from "../../../core/search";
import { defineSolver, type SolverContext } from "../../../core/solver";
import { identity, type Matrix } from "../../../linalg/matrix";
import { power, square } from "../../../linalg/power";
import {
  addScaled,
  distance,
  dot,
  equal,
  norm,
  scaled,
  subtract,
  type Vector,
} from "../../../linalg/vector";
import { type Iterate, withoutDerivatives } from "../../../numerics/derivatives";
import {
  followGradients,
  type GradientMethod,
  LOOP_DEPARTURE,
  LOOP_OPTIONS,
  type Move,
} from "../../shared/gradient-loop";
import { backtrack, type Trial } from "../../../numerics/line-search";
import { descentDirection, updateBfgs } from "../../../numerics/quasi-newton";
import { together } from "../../../numerics/together";
import { gradientEstimate, hasSymmetricJacobian, hessianTimesStep } from "./symmetric-differences";

const OPTIONS = {
  ...LOOP_OPTIONS,
  lineSearch: choiceOption(
    ["nonmonotone", "descent"],
    "Let f rise by a shrinking slack (Algorithm 2.1), or make it fall at every step (Algorithm 4.1).",
  ),
  schedule: choiceOption(
    ["cubic", "geometric"],
    "The nonmonotone search's slack and difference parameter εₖ: 1/k³ or 0.6ᵏ.",
  ),
  regularize: booleanOption(
    true,
    "Keep the matrix positive definite by (2.12). The paper's experiments do not.",
  ),
  mu: numberOption(1e-4, "The weight μ of that regularization.", { above: 0 }),
  sufficientDecrease: numberOption(0.01, "The line search's constant σ.", { above: 0, below: 0.5 }),
  backtracking: numberOption(0.5, "The factor r by which a rejected step shrinks.", {
    above: 0,
    below: 1,
  }),
  checkSymmetry: booleanOption(
    true,
    "Spend four evaluations to refuse a Jacobian that is not symmetric.",
  ),
};

export const symBfgs = defineSolver({
  description: {
    id: "sym-bfgs",
    title: "Symmetric Gauss-Newton BFGS",
    group: "leastSquares",
    summary:
      "For n residuals with a symmetric Jacobian: about five evaluations a step, whatever n is.",
    avoid:
      "It does not apply to data fitting, depends on the residuals' units and takes no bounds. " +
      "If the residuals are a gradient, it finds that function's saddle points and maxima too.",
    citation:
      "W. Zhou, A Gauss-Newton-based BFGS method for symmetric nonlinear least squares problems " +
      "(2012), Algorithms 2.1 and 4.1.",
    departures: [
      "Every difference has a floor, and a stop is confirmed with the shortest one. Otherwise " +
        "rounding gives a gradient of exactly 0 far from any solution.",
      "The Jacobian's symmetry is checked at the start, as without it the gradient is wrong.",
      "B₀ = I, μ = 1e-4 and ‖s₋₁‖ = 0.01 are our choices, as the paper gives none.",
      LOOP_DEPARTURE,
      "As f has no ½ here, the paper's tolerance is gradientTolerance 2e-5.",
    ],
    accepts: ["hardConstraints"],
    requires: ["residuals"],
    maxVariables: 1000,
    options: OPTIONS,
  },
  refuses: ({ n, outputs }) =>
    outputs && outputs.residuals !== n
      ? `it needs as many residuals as free variables, not ${outputs.residuals} for ${n}`
      : undefined,
  *search(context) {
    const { task, first, options, random } = context;
    if (options.checkSymmetry && task.n > 1) {
      const symmetric = yield* hasSymmetricJacobian({ x: task.start, evaluation: first }, random);
      if (symmetric === false) throw new Refusal("the Jacobian of its residuals is not symmetric");
      if (!symmetric)
        context.note("The Jacobian's symmetry could not be checked, as f fails beside the start.");
    }
    return yield* followGradients(
      { ...context, task: withoutDerivatives(task) },
      new SymmetricBfgs(context),
    );
  },
});

/** y of (2.12), for which yᵀs ≥ weight·‖s‖². */
export function regularized(z: Vector, s: Vector, weight: number): Vector {
  return addScaled(z, Math.max(0, -dot(z, s) / dot(s, s)) + weight, s);
}

/** A step, and the estimate of J·F that it was made from. */
type Step = Trial & { estimate: Vector };

/** The iterates' gradients are those of f = ‖F‖², and so twice the paper's. */
class SymmetricBfgs implements GradientMethod {
  private readonly b: Matrix;
  private k = 1;
  private lastLength = 0.01;

  constructor(private readonly context: SolverContext<OptionValues<typeof OPTIONS>>) {
    this.b = identity(context.task.n);
  }

  private get epsilon(): number {
    return this.context.options.schedule === "cubic" ? power(this.k, -3) : power(0.6, this.k);
  }

  begin(): Search<Iterate | undefined> {
    return this.differentiate({ x: this.context.task.start, evaluation: this.context.first });
  }

  *sharpen(here: Iterate): Search<Iterate> {
    return (yield* this.differentiate(here, 0)) ?? here;
  }

  *advance(here: Iterate): Search<Move<Iterate> | undefined> {
    const { lineSearch, regularize, mu } = this.context.options;
    const trial = yield* lineSearch === "descent" ? this.descend(here) : this.searchWithSlack(here);
    if (!trial) return undefined;
    const s = subtract(trial.x, here.x);
    const slack = lineSearch === "nonmonotone" && { ε: this.epsilon };
    this.k++;
    this.lastLength = norm(s);
    const [z, next] = yield* together([hessianTimesStep(here, trial), this.differentiate(trial)]);
    const y = z && regularize ? regularized(z, s, mu * norm(trial.estimate)) : z;
    const quantities = {
      α: trial.alpha,
      ...slack,
      BFGS: y && updateBfgs(this.b, s, y) ? "updated" : "skipped",
    };
    return (
      next && {
        next,
        step: trial.evaluation.f > here.evaluation.f ? "uphill" : "descent",
        quantities,
      }
    );
  }

  private *differentiate({ x, evaluation }: KnownPoint, t?: number): Search<Iterate | undefined> {
    t ??= this.context.options.lineSearch === "descent" ? this.lastLength : this.epsilon;
    const estimate = yield* gradientEstimate({ x, evaluation }, t);
    return estimate && { x, evaluation, g: scaled(estimate, 2) };
  }

  /** Equation (2.15). */
  private *searchWithSlack({ x, g, evaluation: { f } }: Iterate): Search<Step | undefined> {
    const { sufficientDecrease, backtracking } = this.context.options;
    const estimate = scaled(g, 0.5);
    const direction = descentDirection(this.b, estimate);
    if (!direction) return undefined;
    const slope = dot(g, direction);
    const accepts = ({ alpha, evaluation }: Trial): boolean =>
      evaluation.f - f <= sufficientDecrease * alpha * slope + this.epsilon * f;
    const trial = yield* backtrack({ x, f, direction, slope }, { accepts, factor: backtracking });
    return trial && { ...trial, estimate };
  }

  /** Procedures 1 and 2: the difference parameter shrinks along with the step. */
  private *descend(here: Iterate): Search<Step | undefined> {
    const { sufficientDecrease, backtracking } = this.context.options;
    const accepts = ({ x, evaluation }: Trial): boolean =>
      evaluation.f - here.evaluation.f <= -2 * sufficientDecrease * square(distance(x, here.x));
    for (let alpha = 1; alpha > 1e-30; alpha *= backtracking) {
      const estimate =
        alpha === 1 ? scaled(here.g, 0.5) : yield* gradientEstimate(here, alpha * this.lastLength);
      const direction = estimate && descentDirection(this.b, estimate);
      if (!estimate || !direction) return undefined;
      const x = addScaled(here.x, alpha, direction);
      if (equal(x, here.x)) return undefined;
      const trial = { alpha, x, evaluation: yield x, estimate };
      if (!accepts(trial)) continue;
      for (let longer = backtracking; longer > alpha; longer *= backtracking) {
        const farther = addScaled(here.x, longer, direction);
        const other = { alpha: longer, x: farther, evaluation: yield farther, estimate };
        if (accepts(other)) return other;
      }
      return trial;
    }
    return undefined;
  }
}
