import type { KnownPoint } from "../../../../core/archive";
import type { Search } from "../../../../core/search";
import type { SolverContext } from "../../../../core/solver";
import { transposeTimes } from "../../../../linalg/matrix";
import { copyOf, distance, norm, subtract } from "../../../../linalg/vector";
import type { LocalModel } from "../models";
import type { SampleSet } from "../sample-set";
import type { Linearization } from "./secant";

/** Forward differences give slopes to about this share. */
const SLOPE_ERROR = 1e-8;
/** The test moves each variable by between this share of its scale and twice as much. */
const TEST_STEP = 1e-3;

/**
 * The models' own Jacobian, where the residuals are linear, as it is then better than differences.
 * The points so far may have missed a product of variables, so one more moves them all at random.
 */
export function* linearJacobian(
  { random }: SolverContext<unknown>,
  samples: SampleSet,
  model: LocalModel,
): Search<Linearization | undefined> {
  const { frame, quadratic, curvature } = model;
  const weakest = Math.sqrt(Math.min(...quadratic.slopeSquares().byVariable));
  const allowed = SLOPE_ERROR * weakest;
  if (samples.others.length <= quadratic.n || !(curvature < allowed)) return undefined;
  const here: KnownPoint = samples.centre;
  const slopes = samples.residualSlopes(model);
  const x = frame.pointAt(
    frame.upper.map(
      (room, i) => (room < -frame.lower[i] ? -1 : 1) * TEST_STEP * random.uniform(1, 2),
    ),
  );
  const found = yield x;
  if (found.failed) return undefined;
  const residuals = copyOf(here.evaluation.residuals);
  const change = subtract(copyOf(found.residuals), residuals);
  const miss = distance(change, transposeTimes(slopes, subtract(x, here.x)));
  return miss < allowed * norm(frame.offsetOf(x)) ? { ...here, residuals, slopes } : undefined;
}
