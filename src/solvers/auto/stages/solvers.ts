import type { OptionValue } from "../../../core/options";
import { type Ending, stalled } from "../../../core/search";
import type { Solver } from "../../../core/solver";
import { cmaEs } from "../../methods/evolution/cma-es";
import { madsWithHistory } from "../../papers/mads/mads";
import type { MadsOptions } from "../../papers/mads/options";
import { delegate } from "../../shared/delegate";
import { type AutoContext, latest } from "../context";
import { AUTO_OPTIONS } from "../options";
import type { Stage } from "../stage";

export interface Choice {
  solver: Solver;
  why: string;
  options?: Record<string, OptionValue>;
}

/** How many of the latest evaluations MADS inherits. */
const INHERITED = 1000;

export const CUT_OFF = stalled("The method kept returning to points that it had already tried.");
/** CMA-ES needs about this many times n + 1 evaluations to learn a shape, and may gain nothing meanwhile. */
const EVOLUTION_PATIENCE = 60;

function stepsOf(context: AutoContext, scale: number): number[] {
  return Array.from(context.steps, (step, i) =>
    Math.max(scale * step, context.task.granularity[i]),
  );
}

/** One of the registry's solvers, with those of auto's options that it shares. */
export function solverStage({ solver, why, options: own }: Choice): Stage<Ending> {
  const { id, options } = solver.description;
  return {
    name: id,
    why,
    search(context) {
      const { initialStep } = context.options;
      const xTolerance = context.tolerances.x;
      const isDefault = xTolerance === AUTO_OPTIONS.xTolerance.default;
      return delegate(solver, context, {
        ...own,
        ...(options.initialStep?.type === "numbers" && { initialStep }),
        ...(options.xTolerance && !isDefault && { xTolerance }),
      });
    },
  };
}

/** One run of CMA-ES about the best point, from `scale` times the first steps. */
export function evolution(
  context: AutoContext,
  why: string,
  scale: number,
  patience = EVOLUTION_PATIENCE * (context.task.n + 1),
): Stage<Ending> {
  return {
    name: "cma-es",
    why,
    patience,
    search: (context) =>
      delegate(
        cmaEs,
        { ...context, report() {} },
        { initialStep: stepsOf(context, scale), restarts: 0 },
      ),
  };
}

export function meshSearch(
  why: string,
  scale: number,
  options: Partial<MadsOptions> = {},
): Stage<Ending> {
  return {
    name: "mads",
    why,
    search: (context) =>
      madsWithHistory(context, latest(context, INHERITED), {
        initialStep: stepsOf(context, scale),
        xTolerance: context.tolerances.x,
        ...options,
      }),
  };
}
