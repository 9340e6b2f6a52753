import { integerOption } from "../../../core/options";
import { stalled } from "../../../core/search";
import { defineSolver } from "../../../core/solver";
import { distance } from "../../../linalg/vector";
import { hessianProducts } from "../../../numerics/derivatives";
import { productsBy, truncatedCg } from "../../../numerics/trust-region/truncated-cg";
import { followGradients, LOOP_DEPARTURE, LOOP_OPTIONS } from "../../shared/gradient-loop";
import { densePattern, HessianModel } from "./hessian-model";
import { moveAlong, samplingRadius, THESIS } from "./steps";

/** The conditions form a dense square matrix of this order. */
const MAX_UNKNOWNS = 2000;

export const hessianRecovery = defineSolver({
  description: {
    id: "hessian-recovery",
    title: "Hessian recovery",
    group: "derivatives",
    summary:
      "One Hessian-vector product an iteration, for when products cost far more than values.",
    avoid:
      "An iteration costs an evaluation for each entry above the Hessian's diagonal: n(n − 1)/2 " +
      "without a `sparsity`. It takes no bounds, and at most 2,000 unknown entries (62 variables when dense).",
    citation: `${THESIS}, chapter 5.`,
    departures: [
      "The first radius is 0.01, points are uniform in the ball, and a nearly singular sample is " +
        "drawn again. The thesis leaves these open.",
      "Least-change recovery uses the Frobenius norm, for which the thesis proves that the error " +
        "falls, and not the norm of the coefficients.",
      "Along a direction where f fails, the model keeps its last curvature.",
      LOOP_DEPARTURE,
    ],
    accepts: ["hardConstraints"],
    needs: ["gradient", "hessianProduct"],
    uses: ["sparsity", "hessian", "jacobian"],
    budgetFactor: 5000,
    options: {
      ...LOOP_OPTIONS,
      samples: integerOption(
        null,
        "Values sampled per iteration. By default enough to settle the Hessian; fewer give the least change from the last one.",
        { min: 0 },
      ),
    },
  },
  refuses({ n, sparsity }) {
    const unknowns = sparsity?.length ?? (n * (n + 1)) / 2;
    return unknowns > MAX_UNKNOWNS
      ? `it recovers at most ${MAX_UNKNOWNS} entries of the Hessian, not ${unknowns}`
      : undefined;
  },
  *search(context) {
    const { task, options, random } = context;
    const pattern = task.sparsity ?? densePattern(task.n);
    const samples = Math.min(options.samples ?? Infinity, pattern.length - task.n);
    const model = HessianModel.draw(task.n, pattern, samples, random);
    if (!model) return stalled("The sampled points do not settle a Hessian. Try another seed.");
    let radius = samplingRadius(Infinity);
    return yield* followGradients(context, {
      *advance(here) {
        yield* model.fit(here, hessianProducts(task, here), radius);
        const { step, products, exit } = yield* truncatedCg(
          productsBy((v) => model.times(v)),
          here.g,
        );
        const move = yield* moveAlong(task, here, step, {
          step: exit === "negative curvature" ? exit : "model Newton",
          quantities: { radius, "CG steps": products },
        });
        if (move) radius = samplingRadius(distance(move.next.x, here.x));
        return move;
      },
    });
  },
});
