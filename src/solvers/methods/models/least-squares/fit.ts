import type { KnownPoint } from "../../../../core/archive";
import { converged, type Ending, type Search, stalled } from "../../../../core/search";
import type { SolverContext } from "../../../../core/solver";
import type { Matrix } from "../../../../linalg/matrix";
import type { Vector } from "../../../../linalg/vector";
import { Scaling } from "../../../../numerics/scale/scaling";
import { SampleSet } from "../sample-set";
import { explorePlateau, isStationary, nullSpace, type Plateau } from "./check";
import { Interpolation } from "./interpolate";
import { Refinement } from "./refine";
import type { Linearization } from "./secant";

export interface Fit {
  f: number;
  ending: Ending;
  /** Whether it ended where the Jacobian has lost rank, or in a valley without end. */
  degenerate: boolean;
}

/** After the interpolation, the last steps begin within this share of the scales. */
const FINISHING_RADIUS = 0.01;

const EXACT: Fit = { f: 0, ending: converged("Every residual is zero."), degenerate: false };
const VANISHED = converged("The residuals vanish, to within the last digits of x.");
const SURROUNDED = "The function fails on both sides of the best point.";
const CREEPING =
  "The steps creep along a valley and gain almost nothing. Some variables may be running off " +
  "to infinity: add bounds, or try another start.";

/**
 * One descent from the start to a checked minimum. Its first step moves the variables by about the
 * share `firstStep` of their scales.
 */
export function* fitFromStart(
  context: SolverContext<{ xTolerance: number }>,
  scales: Vector | undefined,
  interpolates: boolean,
  firstStep: number,
): Search<Fit> {
  const { task } = context;
  const scaling = new Scaling(task, scales);
  const radius = firstStep * Math.sqrt(task.n);
  let best: KnownPoint | undefined = { x: task.start, evaluation: context.first };
  for (;;) {
    let curvature: Matrix | undefined;
    if (interpolates && best.evaluation.f > 0) {
      const samples = new SampleSet(context, best, scaling, () => []);
      const interpolation: Interpolation = new Interpolation(context, samples, radius);
      best = yield* interpolation.search();
      if (interpolation.hasVanished) return { ...EXACT, ending: VANISHED };
      curvature = interpolation.residualCurvature();
    }
    if (best.evaluation.f === 0) return EXACT;
    const refinement = new Refinement(
      context,
      scaling,
      interpolates ? FINISHING_RADIUS : radius,
      curvature,
    );
    const end: KnownPoint | Linearization = yield* refinement.search(best);
    const { f } = end.evaluation;
    if (f === 0) return EXACT;
    if (!("slopes" in end)) return { f, ending: stalled(SURROUNDED), degenerate: false };
    if (refinement.creeping) return { f, ending: stalled(CREEPING), degenerate: true };
    const flat = nullSpace(end, scaling.values);
    const degenerate = flat.length > 0;
    const plateau: Plateau = degenerate
      ? yield* explorePlateau(context, end, scaling.values, flat)
      : {};
    best = plateau.lower;
    if (!best) return { f, ending: endingAt(context, end, scaling.values, plateau), degenerate };
    scaling.follow(end.x, best.x);
  }
}

function endingAt(
  context: SolverContext<{ xTolerance: number }>,
  end: Linearization,
  scale: Vector,
  { stuck }: Plateau,
): Ending {
  const { names, functions } = context.task;
  if (stuck !== undefined) {
    return stalled(
      `The residuals do not change with ${names[stuck]} here, though they do further away. ` +
        "Try another start for it, or give bounds.",
    );
  }
  if (isStationary(context, end, scale)) {
    return converged(
      "The sum of squares has no slope left, and no step from its Jacobian lowers it.",
    );
  }
  const doubt = functions.includes("jacobian")
    ? "Check the Jacobian."
    : "The residuals may be noisy, or have a kink or an edge here.";
  return stalled(`No step lowers the sum of squares, though it still seems to slope. ${doubt}`);
}
