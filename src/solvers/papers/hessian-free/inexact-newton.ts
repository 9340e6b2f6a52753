import { defineSolver } from "../../../core/solver";
import { hessianProducts } from "../../../numerics/derivatives";
import { truncatedCg } from "../../../numerics/trust-region/truncated-cg";
import { followGradients, LOOP_DEPARTURE, LOOP_OPTIONS } from "../../shared/gradient-loop";
import { moveAlong, THESIS } from "./steps";

export const inexactNewton = defineSolver({
  description: {
    id: "inexact-newton",
    title: "Inexact Newton",
    group: "derivatives",
    summary: "Newton-CG on Hessian-vector products, with no matrix, for any number of variables.",
    avoid:
      "It never lengthens a step, so it crawls where f is concave and nearly flat. It takes no bounds.",
    citation: `${THESIS}, section 5.3, after Nocedal and Wright's Algorithm 7.1.`,
    departures: [
      "Conjugate gradients take at most 5n steps, and each trial of the line search is between a " +
        "tenth and a half of the last. The thesis leaves both open.",
      LOOP_DEPARTURE,
    ],
    accepts: ["hardConstraints"],
    needs: ["gradient", "hessianProduct"],
    uses: ["hessian", "jacobian"],
    options: LOOP_OPTIONS,
  },
  search: (context) =>
    followGradients(context, {
      *advance(here) {
        const { task } = context;
        const { step, products, exit } = yield* truncatedCg(hessianProducts(task, here), here.g);
        const name = exit === "negative curvature" ? exit : "Newton-CG";
        return yield* moveAlong(task, here, step, { step: name, quantities: { products } });
      },
    }),
});
