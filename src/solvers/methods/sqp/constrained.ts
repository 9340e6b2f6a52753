import type { KnownPoint } from "../../../core/archive";
import { converged, type Ending, type Search, stalled } from "../../../core/search";
import type { SolverContext } from "../../../core/solver";
import { clamp, type Vector } from "../../../linalg/vector";
import { withoutDerivatives } from "../../../numerics/derivatives";
import { Frame } from "../../../numerics/regression/frame";
import { findScales } from "../../../numerics/scale/outputs";
import { FIRST_STEP, scalesFor, Scaling } from "../../../numerics/scale/scaling";
import { SampleSet } from "../models/sample-set";
import { CrawlWatch } from "./crawl";
import { enterFeasibleSet } from "./entry";
import { hasFreeSlopes, QuasiNewtonModels } from "./linearize";
import { NEARLY_FEASIBLE } from "./merit";
import { Resolution } from "./resolution";
import { Sqp, type Verdict } from "./sqp";

export interface ConstrainedOptions {
  xTolerance: number;
  /** How far the first step may move each variable, where the start does not tell. */
  steps?: Vector;
  /** Whether to work from gradients at once, the user's or differences, and fit no models. */
  fromGradients?: boolean;
}

export interface ConstrainedEnding extends Ending {
  /** Whether it stalled only as the models saw a kink or noise, though differences show no slope. */
  isLikelyMinimum?: boolean;
}

/** Descents that may end infeasible before the constraints are taken to be contradictory. */
const ATTEMPTS = 4;
/**
 * Models give way to differences after this many times n + 1 iterations in all, in the tail, or toward feasibility.
 * They forget curvature as points leave, and then crawl where a quasi-Newton method closes in.
 */
const MOST_MODEL_ITERATIONS = 25;
const LONGEST_TAIL = 4;
const MOST_RESTORATIONS = 3;
/** Where differences crawl short of this violation, the models get up to so many turns, ever longer. */
const ALL_BUT_FEASIBLE = 1e-6;
const MOST_ROUNDS = 3;
/** Differences go on from the models' point with this share of the first radius. */
const HANDOVER_RADIUS = 0.1;
/** After rough models they get this many iterations, enough where f is steep but smooth. */
const TRIAL_ITERATIONS = 15;
/** A descent has failed where it ends this share of f above the best point. */
const SAME_MINIMUM = 1e-6;
/** A violation below this distance, relative to x, is rounding. */
const ROUNDING = 1e-14;
const MOST_JUMP_TRIES = 5;

const ROUGH = stalled(
  "The models stopped fitting: f or a constraint may be noisy, or have a kink.",
);
const ENDINGS: Record<Verdict, Ending> = {
  stationary: converged("The slopes of f and of the active constraints balance here."),
  rough: ROUGH,
  failing: stalled("The function fails just beyond the best point."),
  slow: ROUGH,
};

/** Trust-region SQP, on quadratic models of f, or of its residuals, and of each constraint. */
export function* searchConstrained(
  context: SolverContext<unknown>,
  options: ConstrainedOptions,
): Search<ConstrainedEnding> {
  const { task, archive } = context;
  let from: KnownPoint = { x: task.start, evaluation: context.first };
  const isProbed = !options.steps && !(options.fromGradients && hasFreeSlopes(task));
  const scales = isProbed
    ? yield* findScales(task, from)
    : options.steps && scalesFor(options.steps);
  for (let attempt = 1; attempt <= ATTEMPTS; attempt++) {
    const scaling = new Scaling(task, scales, true);
    const { sqp, ending } = yield* descend(context, from, scaling, options);
    const { merit, centre } = sqp;
    const isNearlyFeasible = merit.violation(centre.evaluation) < NEARLY_FEASIBLE;
    if (!centre.evaluation.feasible && isNearlyFeasible && archive.best?.evaluation.feasible) {
      yield* enterFeasibleSet(centre, archive.best);
    }
    const best = archive.best ?? centre;
    const lead = merit.gain(centre.evaluation, best.evaluation);
    const tolerated = SAME_MINIMUM * (1 + merit.size);
    const hasEntered = best.evaluation.feasible && lead >= -tolerated && isNearlyFeasible;
    if ((centre.evaluation.feasible || hasEntered) && lead <= tolerated) return ending;
    if (best.evaluation.feasible) {
      if (ending.status === "stalled") return ending;
      from = best;
    } else if (attempt > 1 && merit.violation(best.evaluation) < ROUNDING) {
      if (best.evaluation.equalities.length === 0) break;
      context.note(
        "The equalities hold to within rounding. Rescale them, or raise equalityTolerance.",
      );
      break;
    } else if (attempt < ATTEMPTS) from = yield* jump(context, best, scaling.values, attempt);
  }
  return archive.best?.evaluation.feasible
    ? stalled("Each descent from the best feasible point ended where a constraint is violated.")
    : { status: "infeasible", message: "No step lowers the violation of the constraints." };
}

/** On fitted models, and on differences where those are slow or stop fitting. */
function* descend(
  context: SolverContext<unknown>,
  from: KnownPoint,
  scaling: Scaling,
  { xTolerance, fromGradients }: ConstrainedOptions,
  round = 1,
): Search<{ sqp: Sqp; ending: ConstrainedEnding }> {
  const { task } = context;
  const tolerance = Math.max(xTolerance, ROUNDING);
  const radius = FIRST_STEP * Math.sqrt(task.n);
  const resolution = new Resolution(from.evaluation.f, fromGradients && hasFreeSlopes(task));
  const models = fromGradients
    ? new QuasiNewtonModels(task, from, scaling)
    : new SampleSet(context, from, scaling);
  const sqp = new Sqp(context, models, radius, resolution);
  const mayDiffer = !fromGradients && !task.noise && from.evaluation.hardConstraints.length === 0;
  const isSlow = (iterations: number): boolean =>
    iterations > MOST_MODEL_ITERATIONS * (task.n + 1) ||
    sqp.restorations > round * round * MOST_RESTORATIONS * (task.n + 1) ||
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
  if (crawl.isCrawling && isFar && round < MOST_ROUNDS) {
    return yield* descend(context, finish.centre, scaling, { xTolerance }, round + 1);
  }
  // Differences on one side can miss a kink.
  const isLikelyMinimum = wasRough && last === "stationary";
  return {
    sqp: finish,
    ending: isLikelyMinimum ? { ...ROUGH, isLikelyMinimum } : ENDINGS[last],
  };
}

/** A random point away from a local minimum of the violation. */
function* jump(
  { task, random }: SolverContext<unknown>,
  from: KnownPoint,
  scale: Vector,
  distance: number,
): Search<KnownPoint> {
  const frame = new Frame(task, from.x, scale);
  const within = (limit: number): number => clamp(limit, -distance, distance);
  for (let tries = 0; tries < MOST_JUMP_TRIES; tries++) {
    const x = frame.pointAt(
      from.x.map((_, i) => random.uniform(within(frame.lower[i]), within(frame.upper[i]))),
    );
    const evaluation = yield x;
    if (!evaluation.failed) return { x, evaluation };
  }
  return from;
}
