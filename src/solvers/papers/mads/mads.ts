import type { KnownPoint } from "../../../core/archive";
import { resolveOptions } from "../../../core/options";
import type { Ending, Search } from "../../../core/search";
import { defineSolver, type SolverContext } from "../../../core/solver";
import { runMads } from "./engine";
import { MADS_OPTIONS, type MadsOptions } from "./options";

export const mads = defineSolver({
  description: {
    id: "mads",
    title: "Mesh adaptive direct search",
    group: "constrained",
    summary: "Nonsmooth or failing functions, with constraints and integer or granular variables.",
    avoid:
      "Smooth functions of continuous variables, where trust-region needs fewer evaluations, and " +
      "more than about 50 variables. Equalities suit it only where they are smooth.",
    citation:
      "C. Audet, S. Le Digabel and C. Tribes, The mesh adaptive direct search algorithm for " +
      "granular and discrete variables, SIAM J. Optim. 29(2), 2019, Algorithm 5.",
    departures: [
      "The paper leaves the progressive barrier, the n + 1 poll and the searches to NOMAD. They " +
        "follow NOMAD 3.9's behaviour, with a speculative factor of 4 and Nelder-Mead vertices " +
        "ranked by violation, then value.",
      "Models use at most the nearest 1.5 times as many points as they have coefficients, and at " +
        "most 300, to bound their cost. They are minimized by projected Newton steps, over the " +
        "whole reach of their points where NOMAD takes half. An infeasible model point is " +
        "followed by one that corrects for the models' error there.",
      "A partial success halves the barrier's threshold where a kept point allows it. Lowering it " +
        "by one point at a time spent thousands of evaluations on some seeds.",
      "A Nelder-Mead search with no success ends once its simplex is within half the poll size, " +
        "and a move within xTolerance counts as a failure: both would only spend evaluations.",
      "An equality is two inequalities, equalityTolerance either side of 0: the paper has none. " +
        "To land between them, the model search then uses a finer mesh and up to four corrections.",
      "Directions are rounded to the nearest integer rather than upward, which keeps them " +
        "opposite. Where rounding makes them dependent, all 2n are polled.",
      "A poll size stops growing once it spans the bounds, as larger steps are only clipped. A " +
        "first size that is too tiny to change f is replaced by 1.",
      "The paper has no stopping rule. This one ends on a failed poll along each variable and, " +
        "in mixed problems, an extended poll (Audet and Dennis, 2001).",
      "With four or more workers, the speculative and model points share a batch with a poll of " +
        "2n directions, and the Nelder-Mead search is left out, as it would use one worker.",
      "The cache forgets its oldest points after some tens of thousands, to bound memory.",
    ],
    accepts: ["bounds", "granularity", "constraints", "equalities", "hardConstraints"],
    maxVariables: 1000,
    options: MADS_OPTIONS,
  },
  search: (context) => runMads(context, []),
});

/**
 * Runs MADS inside another solver, from `context.task.start`. The known points feed its models
 * and its simplices, and are not evaluated again. Where every variable is granular, coarse grids
 * have many local minima, which `neighbourhoodSearch` often escapes.
 */
export function madsWithHistory(
  context: SolverContext<unknown>,
  known: readonly KnownPoint[],
  given: Partial<MadsOptions> = {},
): Search<Ending> {
  const options = resolveOptions("mads", MADS_OPTIONS, given) as MadsOptions;
  return runMads({ ...context, options }, known);
}
