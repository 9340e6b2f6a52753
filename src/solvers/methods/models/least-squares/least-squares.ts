import { choiceOption, numberOption, numbersOption } from "../../../../core/options";
import { defineSolver } from "../../../../core/solver";
import { findScales } from "../../../../numerics/scale/outputs";
import { FIRST_STEP, scalesFor } from "../../../../numerics/scale/scaling";
import { initialSteps } from "../../../shared/per-variable";
import { fitFromStart } from "./fit";

/** Past this size, keeping the models takes longer than it saves. */
const MOST_INTERPOLATED = 100;
/** The first steps of further descents: a timid one and a bold one. */
const OTHER_FIRST_STEPS = [0.1, 1];
/** Two descents whose values differ by less than this share have found the same minimum. */
const SAME_MINIMUM = 1e-6;

export const leastSquares = defineSolver({
  description: {
    id: "least-squares",
    title: "Least squares",
    group: "leastSquares",
    summary: "Fits and systems of equations: models each residual, and finishes to full precision.",
    avoid: "Residuals with jumps or kinks, and fits with many local minima.",
    citation:
      "C. Cartis, J. Fiala, B. Marteau and L. Roberts, ACM TOMS 45 (2019), for the method; " +
      "J. E. Dennis, D. M. Gay and R. E. Welsch, ACM TOMS 7 (1981), for the steps on a Jacobian.",
    departures: [
      "Each residual's model starts linear and turns quadratic as points gather, which follows " +
        "curved valleys and large residuals in fewer evaluations. It favours a diagonal Hessian.",
      "Far points are fitted loosely rather than interpolated, so fewer need replacing.",
      "The variables are rescaled as the run goes, from their sizes and their effects.",
      "Where steps keep failing, they follow a plane that parts the failed points from the rest.",
      "The last steps use differences, which give the final digits and check the result. " +
        "Residuals that prove linear need none.",
    ],
    accepts: ["bounds", "hardConstraints"],
    requires: ["residuals"],
    uses: ["jacobian"],
    maxVariables: 2000,
    options: {
      model: choiceOption(
        ["auto", "interpolation", "jacobian"],
        "jacobian takes a whole Jacobian at each step, yours or by differences. auto does so " +
          `where you give one, or past ${MOST_INTERPOLATED} variables.`,
      ),
      initialStep: numbersOption(
        "How far the first step may move a variable: one number, or one per variable. " +
          "By default 30% of its start value.",
      ),
      xTolerance: numberOption(
        1e-8,
        "Stop when the way left is below this share of each variable's scale.",
        { min: 0 },
      ),
    },
  },

  *search(context) {
    const { task, options } = context;
    const given = task.functions.includes("jacobian");
    const interpolates =
      options.model === "auto"
        ? !given && task.n <= MOST_INTERPOLATED
        : options.model === "interpolation";
    const scales = options.initialStep
      ? scalesFor(initialSteps(task, options.initialStep))
      : given
        ? undefined
        : yield* findScales(task, { x: task.start, evaluation: context.first });
    let best = yield* fitFromStart(context, scales, interpolates, FIRST_STEP);
    // Where terms of a fit have merged or vanished, another path often keeps them all.
    for (const firstStep of OTHER_FIRST_STEPS) {
      if (!best.degenerate) break;
      const other = yield* fitFromStart(
        context,
        scales,
        interpolates && options.model === "interpolation",
        firstStep,
      );
      if (Math.abs(other.f - best.f) <= SAME_MINIMUM * best.f) break;
      if (other.f < best.f) best = other;
    }
    return best.ending;
  },
});
