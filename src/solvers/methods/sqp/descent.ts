import type { KnownPoint } from "../../../core/archive";
import { converged, type Ending, type Search, stalled } from "../../../core/search";
import type { SolverContext } from "../../../core/solver";
import { square } from "../../../linalg/power";
import { withoutDerivatives } from "../../../numerics/derivatives";
import { FIRST_STEP, type Scaling } from "../../../numerics/scale/scaling";
import { SampleSet } from "../models/sample-set";
import { CrawlWatch } from "./crawl";
import { hasFreeSlopes, QuasiNewtonModels } from "./linearize";
import { Resolution } from "./resolution";
import { Sqp, type Verdict } from "./sqp";

export interface DescentOptions {
  xTolerance: number;
  /** Whether to work from gradients at once, the user's or differences, and fit no models. */
  fromGradients?: boolean;
}

export interface ConstrainedEnding extends Ending {
  /** Whether it stalled only as the models saw a kink or noise, though differences show no slope. */
  isLikelyMinimum?: boolean;
}

/** A distance below this, relative to x, is rounding. */
export const ROUNDING = 1e-14;
/**
 * Models give way to differences after this many times n + 1 iterations in all, in the tail, or toward feasibility.
 * They forget curvature as points leave, and then crawl where a quasi-Newton method closes in.
 */
const MOST_MODEL_ITERATIONS = 25;
const LONGEST_TAIL = 4;
const MOST_RESTORATIONS = 3;
/** Differences go on from the models' point with this share of the first radius. */
const HANDOVER_RADIUS = 0.1;
/** After rough models they get this many iterations, enough where f is steep but smooth. */
const TRIAL_ITERATIONS = 15;
/** Where differences crawl short of this violation, the models get up to so many turns, ever longer. */
const ALL_BUT_FEASIBLE = 1e-6;
const MOST_TURNS = 3;

const ROUGH = stalled(
  "The models stopped fitting: f or a constraint may be noisy, or have a kink.",
);
const ENDINGS: Record<Verdict, Ending> = {
  stationary: converged("The slopes of f and of the active constraints balance here."),
  rough: ROUGH,
  failing: stalled("The function fails just beyond the best point."),
  slow: ROUGH,
};

/** One descent: on fitted models, and on differences where those are slow or stop fitting. */
export function* descend(
  context: SolverContext<unknown>,
  from: KnownPoint,
  scaling: Scaling,
  { xTolerance, fromGradients }: DescentOptions,
  turn = 1,
): Search<{ sqp: Sqp; ending: ConstrainedEnding }> {
  const { task } = context;
  const tolerance = Math.max(xTolerance, ROUNDING);
  const radius = FIRST_STEP * Math.sqrt(task.n);
  const resolution = new Resolution(from.evaluation.f, fromGradients && hasFreeSlopes(task));
  if (fromGradients) {
    const sqp = new Sqp(context, new QuasiNewtonModels(task, from, scaling), radius, resolution);
    const crawl = new CrawlWatch(task.n);
    return { sqp, ending: ENDINGS[yield* sqp.descend(tolerance, () => crawl.sees(sqp))] };
  }
  const sqp = new Sqp(context, new SampleSet(context, from, scaling), radius, resolution);
  const mayDiffer = !task.noise && from.evaluation.hardConstraints.length === 0;
  const isSlow = (iterations: number): boolean =>
    iterations > MOST_MODEL_ITERATIONS * (task.n + 1) ||
    sqp.restorations > square(turn) * MOST_RESTORATIONS * (task.n + 1) ||
    resolution.tail > LONGEST_TAIL;
  const verdict = yield* sqp.descend(tolerance, mayDiffer ? isSlow : undefined);
  if (!mayDiffer || verdict === "stationary" || verdict === "failing") {
    return { sqp, ending: ENDINGS[verdict] };
  }
  const wasRough = verdict === "rough";
  const hessian = wasRough ? undefined : sqp.lagrangianHessian();
  const linear = new QuasiNewtonModels(withoutDerivatives(task), sqp.centre, scaling, hessian);
  const finish = new Sqp(context, linear, HANDOVER_RADIUS * radius, resolution);
  const crawl = new CrawlWatch();
  const last = yield* finish.descend(
    tolerance,
    (count) => (wasRough && count > TRIAL_ITERATIONS) || crawl.sees(finish),
  );
  // Measured slopes say nothing of a constraint's curvature, which the way to feasible may need.
  const isFar = finish.merit.violation(finish.centre.evaluation) > ALL_BUT_FEASIBLE;
  if (crawl.isCrawling && isFar && turn < MOST_TURNS) {
    return yield* descend(context, finish.centre, scaling, { xTolerance }, turn + 1);
  }
  // Differences on one side can miss a kink.
  const isLikelyMinimum = wasRough && last === "stationary";
  return {
    sqp: finish,
    ending: isLikelyMinimum ? { ...ROUGH, isLikelyMinimum } : ENDINGS[last],
  };
}
