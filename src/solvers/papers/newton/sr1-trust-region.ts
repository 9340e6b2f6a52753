import type { KnownPoint } from "../../../core/archive";
import { choiceOption, numberOption, type OptionValues } from "../../../core/options";
import type { Search } from "../../../core/search";
import { defineSolver, type SolverContext } from "../../../core/solver";
import { tridiagonalize } from "../../../linalg/eigen";
import { identity, type Matrix, times, transposeTimes } from "../../../linalg/matrix";
import { addScaled, dot, equal, norm, subtract, type Vector } from "../../../linalg/vector";
import { type Iterate, withGradient, withoutDerivatives } from "../../../numerics/derivatives";
import { CENTRAL_STEP } from "../../../numerics/differences";
import { updateSr1 } from "../../../numerics/quasi-newton";
import { productsBy, truncatedCg } from "../../../numerics/trust-region/truncated-cg";
import { isFlat } from "../../shared/flatness";
import {
  followGradients,
  type GradientMethod,
  LOOP_DEPARTURE,
  LOOP_OPTIONS,
  type Move,
} from "../../shared/gradient-loop";
import { LevenbergPath } from "./levenberg-path";

const OPTIONS = {
  ...LOOP_OPTIONS,
  subproblem: choiceOption(
    ["cg", "iterative"],
    "Steihaug's conjugate gradients (Algorithm 5.4), or Newton's iteration on the multiplier (Algorithm 5.5).",
  ),
  initialStep: numberOption(1, "The first trust-region radius.", { above: 0 }),
  differenceStep: numberOption(
    null,
    "The increment σ of the central differences. By default 6e-6·max(1, |xᵢ|).",
    { above: 0 },
  ),
  acceptance: numberOption(1e-3, "A step must achieve this share η of its predicted decrease.", {
    min: 0,
    below: 0.1,
  }),
  skipThreshold: numberOption(1e-8, "The cosine r below which an SR1 update is skipped.", {
    min: 0,
    below: 1,
  }),
};

/** The relative radius at which the region has collapsed. */
const LEAST_RADIUS = 1e-14;

export const sr1TrustRegion = defineSolver({
  description: {
    id: "sr1-trust-region",
    title: "SR1 trust region",
    group: "smooth",
    summary: "A trust region on central differences, whose model can learn negative curvature.",
    avoid: "Every iteration costs 2n + 1 evaluations, and noise ruins it. It takes no bounds.",
    citation:
      "A. M. N. Alwasela Ahmed, New Direction in Derivative Free Optimization, PhD thesis, Sudan " +
      "University of Science and Technology (2023), Algorithms 5.4 and 5.5.",
    departures: [
      "It follows the thesis's algorithms, not the program in its appendix, which made its tables " +
        "but never accumulates the matrix or changes the radius.",
      "The increment is 6e-6·max(1, |xᵢ|), as the bias of the program's 3.3e-4 swamps small gradients.",
      "Conjugate gradients stop at the residual min(½, √‖g‖)·‖g‖, which the thesis leaves open.",
      "The iteration on the multiplier runs on a tridiagonal form of the matrix, starts where it " +
        "cannot overshoot and handles the hard case. The thesis's has no safeguard.",
      "A matrix whose steps are lost in rounding is reset, and a collapsed radius ends the run.",
      LOOP_DEPARTURE,
    ],
    accepts: ["hardConstraints"],
    maxVariables: 500,
    options: OPTIONS,
  },
  search(given) {
    const context = { ...given, task: withoutDerivatives(given.task) };
    return followGradients(context, sr1Method(context));
  },
});

/** The minimizer of gᵀp + ½pᵀBp within the radius, and its multiplier. */
export function iterativeStep(b: Matrix, g: Vector, radius: number): { step: Vector; mu: number } {
  const reduced = tridiagonalize(b);
  const { step, mu } = new LevenbergPath(reduced, times(reduced.basis, g)).at(radius);
  return { step: transposeTimes(reduced.basis, step), mu };
}

function sr1Method(context: SolverContext<OptionValues<typeof OPTIONS>>): GradientMethod {
  const { task, options, first } = context;
  let b = identity(task.n);
  let radius = options.initialStep;
  const differentiate = (point: KnownPoint): Search<Iterate | undefined> =>
    withGradient(task, point, {
      central: true,
      step: (i) => options.differenceStep ?? CENTRAL_STEP * Math.max(1, Math.abs(point.x[i])),
    });
  /** One huge value at a rejected point can leave a matrix whose steps are lost in rounding. */
  function* restart(here: Iterate): Search<Move<Iterate> | undefined> {
    if (yield* isFlat(task, here)) return undefined;
    b = identity(task.n);
    radius /= 10;
    return { next: here, step: "restart", stepSize: radius, region: radius };
  }
  return {
    begin: () => differentiate({ x: task.start, evaluation: first }),
    *advance(here) {
      const { f } = here.evaluation;
      const { step } =
        options.subproblem === "cg"
          ? yield* truncatedCg(
              productsBy((v) => times(b, v)),
              here.g,
              radius,
            )
          : iterativeStep(b, here.g, radius);
      const x = addScaled(here.x, 1, step);
      const predicted = -dot(here.g, step) - dot(step, times(b, step)) / 2;
      const collapsed = radius < LEAST_RADIUS * Math.max(norm(x), options.initialStep);
      if (collapsed) return undefined;
      if (equal(x, here.x) || !(predicted > 0)) return yield* restart(here);
      const there = yield* differentiate({ x, evaluation: yield x });
      const ratio = there ? (f - there.evaluation.f) / predicted : -Infinity;
      const accepted = there && ratio > options.acceptance;
      // Each further rejection would cost a gradient, to look for a decrease that f cannot show.
      if (!accepted && predicted < Number.EPSILON * Math.abs(f)) return yield* restart(here);
      if (ratio > 0.75 && norm(step) > 0.8 * radius) radius *= 2;
      else if (ratio < 0.1) radius /= 2;
      const updated = there && updateSr1(b, step, subtract(there.g, here.g), options.skipThreshold);
      return {
        next: accepted ? there : here,
        step: accepted ? "accepted" : "rejected",
        stepSize: radius,
        region: radius,
        quantities: { ρ: ratio, SR1: updated ? "updated" : "skipped" },
      };
    },
  };
}
