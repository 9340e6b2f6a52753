import type { KnownPoint } from "../../../../core/archive";
import { query, type Search } from "../../../../core/search";
import type { SolverContext } from "../../../../core/solver";
import { cholesky } from "../../../../linalg/cholesky";
import { gram, type Matrix, times, transpose, transposeTimes } from "../../../../linalg/matrix";
import {
  addScaled,
  clamp,
  distance,
  dot,
  equal,
  maxNorm,
  norm,
  scaled,
  subtract,
  type Vector,
} from "../../../../linalg/vector";
import { differences } from "../../../../numerics/derivatives";
import { CENTRAL_STEP, FORWARD_STEP } from "../../../../numerics/differences";
import { Frame } from "../../../../numerics/regression/frame";
import type { Scaling } from "../../../../numerics/scale/scaling";
import { GOOD_RATIO, POOR_RATIO } from "../model-search";
import { isStationary } from "./check";
import { type Linearization, SecantCurvature } from "./secant";
import { minimizeModel, type SquaresModel } from "./step";

/** This many steps that together gain under this share of f follow a valley without end. */
const MOST_IDLE_STEPS = 40;
const PROGRESS = 1e-4;
/**
 * Errors of J move the minimum by about 1e-8·‖J‖·‖r‖ over the least eigenvalue of JᵀJ. Forward
 * differences leave seven digits where that eigenvalue is this share of the product.
 */
const WELL_CONDITIONED = 0.01;
/** Central differences that take over from forward ones get at least this radius. */
const LEAST_RADIUS = 1e-3;
/** An increment below this share of the variable would leave too few digits. */
const FINEST_INCREMENT = 1e-13;
/** Over a step this short, a Jacobian is as good as new where the residuals are vanishing. */
const UNCHANGED = 1e-7;
/** The radius shrinks to nothing in fewer tries. */
const MOST_TRIES = 60;
/** Gains below this share of f are rounding, and below this one mostly so. */
const ROUNDING = 1e-15;
const NEARLY_ROUNDING = 1e-10;
/** A step that fails to gain this share of f is within the errors of its Jacobian, or of f. */
const UNRESOLVED = { forward: 1e-11, central: 1e-13, given: ROUNDING };
/** A variable near 0 is measured against this share of its scale. */
const LEAST_SIZE = 0.01;
/** A poor step gets a second-order correction if it promised this share of f. */
const WORTH_CORRECTING = 1e-6;
/** The way left after a step is its length times its model's error, taken as at least this. */
const LEAST_ERROR = 1e-3;
/** A step that leaves this share of f is closing in on a zero of the residuals. */
const VANISHING = 0.01;
/** Further digits then come almost free, down to this share of the tolerance. */
const FREE_DIGITS = 1e-10;
/** A promise below this share of f is not worth a call, even for the last digits. */
const LEAST_PROMISE = 1e-17;
/** The secant term is used once it cuts the error of the predicted gain to this share. */
const BETTER_PREDICTION = 0.7;
/** The radius, in step lengths, after a good step, a poor one, and a poor one near rounding. */
const RADIUS_AFTER = { good: 2.5, poor: 0.4, rounding: 0.1 };
const LARGEST_RADIUS = 1e10;
/** A corrected step may be this much longer, so that it need not give up any progress. */
const CORRECTED_LENGTH = 1.1;

/** Levenberg-Marquardt steps on a whole Jacobian, with a secant term where residuals stay large. */
export class Refinement {
  /** Whether the search gave up while it was still moving. */
  creeping = false;
  private readonly secant: SecantCurvature;
  private source: "given" | "forward" | "central";

  constructor(
    private readonly context: SolverContext<{ xTolerance: number }>,
    private readonly scaling: Scaling,
    private radius: number,
    curvature?: Matrix,
  ) {
    this.source = context.task.functions.includes("jacobian") ? "given" : "forward";
    this.secant = new SecantCurvature(context.task.n, curvature);
  }

  /** The last point, with its Jacobian unless that could not be had. */
  *search(from: KnownPoint | Linearization): Search<KnownPoint | Linearization> {
    let here = "slopes" in from ? from : yield* this.linearize(from);
    let best: KnownPoint = { x: from.x, evaluation: from.evaluation };
    let [mark, idle] = [from.evaluation.f, 0];
    while (here) {
      const { f } = here.evaluation;
      if (f < (1 - PROGRESS) * mark) [mark, idle] = [f, 0];
      this.creeping = ++idle > MOST_IDLE_STEPS;
      if (this.creeping) return here;
      const { to, length, last } = yield* this.improve(here);
      best = to;
      const moved: Linearization = {
        ...here,
        ...to,
        residuals: new Float64Array(to.evaluation.residuals),
      };
      if (to.evaluation.f === 0 || (last && this.isFinal(moved))) return moved;
      if (last) [this.source, this.radius] = ["central", Math.max(this.radius, LEAST_RADIUS)];
      // Close to a zero of the residuals, the old Jacobian serves as well as a new one.
      const reusable = !last && length < UNCHANGED && to.evaluation.f < VANISHING * f;
      const there: Linearization | undefined = reusable ? moved : yield* this.linearize(to);
      if (there && !last && !reusable) this.secant.update(here, there);
      here = there;
    }
    return best;
  }

  /** Whether central differences would change neither the digits nor the verdict. */
  private isFinal(here: Linearization): boolean {
    if (this.source !== "forward") return true;
    const scale = this.scaling.values;
    const products = gram(here.slopes.map((column, i) => scaled(column, scale[i])));
    const squared = maxNorm(products.map((row, i) => row[i]));
    const least = WELL_CONDITIONED * Math.sqrt(squared * here.evaluation.f);
    return !!cholesky(products, -least) && isStationary(this.context, here, scale);
  }

  private *linearize({ x, evaluation }: KnownPoint): Search<Linearization | undefined> {
    const { task } = this.context;
    const scale = this.scaling.values;
    const given = this.source === "given" ? yield* query("jacobian", x) : undefined;
    const central = this.source !== "forward";
    const step = (i: number): number =>
      Math.max(
        (central ? CENTRAL_STEP : FORWARD_STEP) * scale[i],
        FINEST_INCREMENT * Math.abs(x[i]),
      );
    const slopes = given
      ? transpose(given)
      : yield* differences(task, x, evaluation, ({ residuals }) => residuals, { central, step });
    if (!slopes) return undefined;
    const effects = scale.map((size, i) => norm(slopes[i]) * size);
    this.scaling.adapt(x, effects, 0.5);
    return { x, evaluation, slopes, residuals: new Float64Array(evaluation.residuals) };
  }

  /** Steps until f falls. It is the `last` where the tolerance or rounding allows no further one. */
  private *improve(here: Linearization): Search<{ to: KnownPoint; length: number; last: boolean }> {
    const { task, options } = this.context;
    const {
      residuals,
      evaluation: { f },
    } = here;
    const frame = new Frame(task, here.x, this.scaling.values);
    const slopes: Matrix = here.slopes.map((column, i) => scaled(column, frame.scale[i]));
    const plain: SquaresModel = { residuals, slopes, products: gram(slopes) };
    const curvature = this.secant.inUnitsOf(frame.scale);
    for (let tries = 0; tries < MOST_TRIES; tries++) {
      const curved = this.secant.trusted;
      const s = minimizeModel(curved ? { ...plain, curvature } : plain, frame.region(this.radius));
      const [x, length, change] = [frame.pointAt(s), norm(s), transposeTimes(slopes, s)];
      const decrease = -2 * dot(residuals, change) - dot(change, change);
      const secondOrder = dot(s, times(curvature, s));
      const predicted = curved ? decrease - secondOrder : decrease;
      if (!(predicted > LEAST_PROMISE * f) || equal(x, here.x)) break;
      let trial: KnownPoint = { x, evaluation: yield x };
      const actual = f - trial.evaluation.f;
      if (!trial.evaluation.failed) {
        this.secant.trusted =
          actual < f / 2 &&
          Math.abs(decrease - secondOrder - actual) <
            BETTER_PREDICTION * Math.abs(decrease - actual);
        if (actual < predicted / 2 && predicted > WORTH_CORRECTING * f)
          trial = yield* correct(frame, plain, s, trial);
      }
      const ratio = (f - trial.evaluation.f) / predicted;
      if (ratio > GOOD_RATIO)
        this.radius = Math.min(Math.max(this.radius, RADIUS_AFTER.good * length), LARGEST_RADIUS);
      else if (!(ratio > POOR_RATIO))
        this.radius = length * RADIUS_AFTER[predicted < NEARLY_ROUNDING * f ? "rounding" : "poor"];
      const to = ratio > 0 ? trial : here;
      yield* this.record(
        ratio > 0 ? (curved ? "secant Newton" : "Gauss-Newton") : "rejected step",
        to,
        ratio,
      );
      const tolerance = options.xTolerance * (actual > (1 - VANISHING) * f ? FREE_DIGITS : 1);
      const left =
        relativeLength(frame, s) * (ratio > 0 ? clamp(Math.abs(ratio - 1), LEAST_ERROR, 1) : 1);
      const isLost = !(ratio > 0) && predicted < UNRESOLVED[this.source] * f;
      const last = left <= tolerance || predicted < ROUNDING * f || isLost;
      if (last || ratio > 0) return { to, length, last };
    }
    return { to: here, length: 0, last: true };
  }

  private *record(step: string, { x, evaluation }: KnownPoint, ratio: number): Search<void> {
    const region = scaled(this.scaling.values, this.radius);
    yield {
      kind: "iteration",
      step,
      x,
      f: evaluation.f,
      stepSize: this.radius,
      region,
      quantities: { ratio },
    };
  }
}

/** A step's length, where a variable that has shrunk below its scale is measured by its own size. */
function relativeLength({ centre, scale }: Frame, s: Vector): number {
  return norm(s.map((move, i) => move / clamp(Math.abs(centre[i]) / scale[i], LEAST_SIZE, 1)));
}

/** Solves again with the residuals' observed departure from linearity, to follow a curved valley. */
function* correct(
  frame: Frame,
  model: SquaresModel,
  s: Vector,
  trial: KnownPoint,
): Search<KnownPoint> {
  const { slopes } = model;
  const residuals = subtract(
    new Float64Array(trial.evaluation.residuals),
    transposeTimes(slopes, s),
  );
  const corrected = minimizeModel(
    { ...model, residuals },
    frame.region(CORRECTED_LENGTH * norm(s)),
  );
  const hoped = norm(addScaled(residuals, 1, transposeTimes(slopes, corrected)));
  const shift = distance(corrected, s);
  if (!(hoped < norm(model.residuals) && shift > 0 && shift < norm(s) / 2)) return trial;
  const x = frame.pointAt(corrected);
  const evaluation = yield x;
  return evaluation.f < trial.evaluation.f ? { x, evaluation } : trial;
}
