import { numberOption, numbersOption } from "../../../core/options";
import { converged } from "../../../core/search";
import { defineSolver } from "../../../core/solver";
import { sampleStencil } from "../../../numerics/scale/stencil";
import { constraintValues } from "../../../numerics/violation";
import { firstSteps } from "../../shared/per-variable";
import { searchConstrained } from "../sqp/constrained";
import { Descent } from "./descent";

export const trustRegion = defineSolver({
  description: {
    id: "trust-region",
    title: "Quadratic-model trust region",
    group: "smooth",
    summary: "Few evaluations on smooth functions, with bounds or constraints.",
    avoid: "Kinks and noise stop it early, and its own work grows fast beyond about 100 variables.",
    citation:
      "In the class of M. J. D. Powell, The NEWUOA software for unconstrained optimization " +
      "without derivatives (2006), and The BOBYQA algorithm (2009).",
    departures: [
      "The set grows from 2n + 1 points to at most 4n + 1 or 2n + 13, which learns curvature sooner.",
      "Least change is measured, and the region shaped, in a frame that follows the model's " +
        "Hessian, so that ill-conditioning costs little.",
      "A small cubic term takes up what no quadratic explains.",
      "Models of f and of its square root share the points, and the better predictor is used.",
      "The kernel matrix has a Cholesky factor, which is updated in place of Powell's inverse.",
      "With constraints it takes composite SQP steps, after T. M. Ragonneau's COBYQA (thesis, " +
        "2022), but on the constraints' whole quadratic models, and on one for each residual.",
      "With constraints the variables and the constraints are rescaled as it goes, so the models " +
        "are fitted afresh every few steps, and updated in between. Where steps keep failing, " +
        "they follow a plane that parts the failed points from the rest.",
      "With constraints the models favour a diagonal Hessian. Where they crawl or stop fitting, " +
        "the same steps go on from forward differences and symmetric rank-one updates.",
    ],
    accepts: ["bounds", "constraints", "equalities", "hardConstraints"],
    maxVariables: 300,
    options: {
      initialStep: numbersOption(
        "How far the first probes go: one number, or one per variable. By default half of each " +
          "start value, adjusted by how f responds.",
      ),
      xTolerance: numberOption(1e-8, "Stop at this resolution, relative to each variable's size.", {
        min: 0,
      }),
    },
  },
  *search(context) {
    const { task, first, options, workers } = context;
    const steps = firstSteps(task, options.initialStep);
    if (constraintValues(first).length > 0) {
      const { status, message } = yield* searchConstrained(context, {
        xTolerance: options.xTolerance,
        steps: options.initialStep ? steps : undefined,
      });
      return { status, message };
    }
    const start = { x: task.start, evaluation: first };
    const mode = options.initialStep ? "fixed" : "guessed";
    const stencil = yield* sampleStencil(task, start, steps, { mode, atOnce: workers > 1 });
    yield* new Descent(context, stencil).run(options.xTolerance);
    return converged(
      "Models built from points within xTolerance of the best one find no decrease.",
    );
  },
});
