import { type KnownPoint, sampleAll } from "../../../core/archive";
import type { Evaluation, Search } from "../../../core/search";
import type { SolverContext } from "../../../core/solver";
import { identity, type Matrix } from "../../../linalg/matrix";
import { power } from "../../../linalg/power";
import type { UpdatedQr } from "../../../linalg/updated-qr";
import { accumulate, addScaled, equal, newVector, norm, type Vector } from "../../../linalg/vector";
import type { SlopeErrors, Weakness } from "../../../numerics/regression/slope-errors";
import { type Move, standStill } from "../../../numerics/trust-region/newton";
import { constraintValues } from "../../../numerics/violation";
import { CONTRACTION, GOOD_RATIO, ModelSearch } from "../models/model-search";
import type { LocalModel, Models } from "../models/models";
import { type Active, normalSpace } from "./active-set";
import { probePlateau, SADDLE_STEP, saddleProbes } from "./flat-spots";
import { Merit } from "./merit";
import { type Resolution, ROUNDINGS } from "./resolution";
import { type ConstrainedMove, Subproblem } from "./subproblem";

/** Why a descent ended. A stationary point need not be feasible. */
export type Verdict = "stationary" | "rough" | "failing" | "slow";

/** After steps shorter than this the weights stand still, so that the last see one merit function. */
const SETTLED_LENGTH = 1e-3;
/** Slopes across the active constraints only set the rate at which those are met, so they matter less. */
const NORMAL_IMPORTANCE = 0.03;
/** Steps aim inside the inequalities by this share of the violation, up to this share of the radius. */
const MARGIN = 0.3;
const WIDEST_MARGIN = 0.003;
/** Tiny steps aim this many times deeper each time that they end infeasible, and give up after so many. */
const DEEPER = 4;
const MOST_ENTRIES = 12;
/** A step that gains less than this share of the violation, or of its length, restores nothing. */
const LEAST_RESTORATION = 1e-3;
/** A step on linear models is corrected where it loses this share, and curved constraints that share of it. */
const POOR = 0.3;
/** A step that a hard constraint bars is aimed again this often. */
const MOST_AIMS = 4;
/** A check holds until a step of this many probe lengths. */
const CHECKED_REACH = 20;
/** A failure within this many steps of the end shows that an edge stopped the descent. */
const RECENT = 3;
/** The last way into the feasible set may be this share of the tolerance. */
const ENTRY_SHARE = 1e-3;
/** In step lengths: how far a point may move behind the hard constraints, and a corrected step go. */
const BEHIND_REACH = 3;
const CORRECTED_LENGTH = 1.2;
/** A barred step aims this share past its error, and so many times further each time. */
const OVERSHOOT = { first: 0.2, growth: 3 };
/** A step shorter than this share of the radius was chosen by the curvature. */
const WELL_INSIDE = 0.8;
/** After a check, the region has room for this many probe lengths. */
const RADIUS_AFTER_CHECK = 100;

/** One descent of the trust-region SQP method, from any point to a stationary one. */
export class Sqp extends ModelSearch {
  readonly merit: Merit;
  /** How many steps could only lower the violation. */
  restorations = 0;
  private lastLength = Infinity;
  private active: readonly Active[] = [];
  private normals: UpdatedQr | undefined;
  private stepsSinceFailure = Infinity;
  private failedEntries = 0;
  private isChecked = false;

  constructor(
    context: SolverContext<unknown>,
    models: Models,
    radius: number,
    readonly resolution: Resolution,
  ) {
    super(context, models, radius);
    this.merit = new Merit(models);
  }

  get centre(): KnownPoint {
    return this.models.centre;
  }

  /** The models' Hessian of the Lagrangian, in the user's units. */
  lagrangianHessian(): Matrix {
    const { models, merit, newton } = this;
    const model = models.model(this.radius);
    const { quadratic, frame } = model;
    const { objective } = this.subproblem(model, model.values);
    const centre = standStill(quadratic);
    const { hessian } = newton.expand(quadratic, objective, centre, models.multipliers ?? []);
    const unweighted = (entry: number, i: number, j: number): number =>
      entry / (merit.objectiveWeight * frame.scale[i] * frame.scale[j]);
    return hessian.rows().map((row, i) => row.map((entry, j) => unweighted(entry, i, j)));
  }

  /** `isSlow` is asked before each iteration, with their number so far. */
  *descend(tolerance: number, isSlow?: (iterations: number) => boolean): Search<Verdict> {
    const { models, merit, resolution } = this;
    for (let iterations = 0; yield* models.prepare(); iterations++) {
      if (iterations === 0) merit.reweigh(models.model(0), 1);
      const model = models.model(this.radius);
      resolution.observe(model, Math.min(this.lastLength, this.radius), merit);
      if (resolution.isHopeless(model, this.radius, merit)) return this.verdict(model, false);
      if (isSlow?.(iterations)) return resolution.isRough(model, merit) ? "rough" : "slow";
      const isOpen = this.radius > tolerance * (this.centre.evaluation.feasible ? 1 : ENTRY_SHARE);
      if (!isOpen) {
        const isCoarse = tolerance > resolution.probeLength(merit, 1);
        const verdict = this.verdict(model, isCoarse);
        // Fitted models that fail down to the tolerance have not shown that nothing is left.
        const isUnproved = model.errors && !this.isChecked && this.centre.evaluation.feasible;
        return verdict === "stationary" && isUnproved && isSlow && !isCoarse ? "slow" : verdict;
      }
      if (this.needsGeometry(model)) yield* this.improveGeometry(model, this.gradient(model));
      else if (!(yield* this.step(model))) {
        // Models that slope and yet give no step have been trusted too far out.
        if (this.isSloped(model)) this.resume(this.radius / CONTRACTION);
        else if (!(yield* this.check(model)) && !(yield* this.leaveFlatSpot(model))) {
          return this.verdict(model, false);
        }
      }
      if (Math.min(this.lastLength, this.radius) > SETTLED_LENGTH) merit.reweigh(model);
    }
    return "failing";
  }

  protected beats(evaluation: Evaluation): boolean {
    const { merit, centre } = this;
    return (
      evaluation.f < centre.evaluation.f &&
      merit.violation(evaluation) <= merit.violation(centre.evaluation)
    );
  }

  protected override fails({ violation }: Evaluation): boolean {
    return violation === Infinity;
  }

  protected override weakest(errors: SlopeErrors): Weakness {
    this.normals ??= normalSpace(this.context.task.n, this.active);
    const { direction, reach } = errors.weakest();
    const across = { direction, reach: NORMAL_IMPORTANCE * reach };
    const along = errors.weakest(this.normals);
    return along.reach > across.reach ? along : across;
  }

  /** Pushes the step back behind the hard constraints, as a barred point teaches nothing of f. */
  protected override place(model: LocalModel, s: Vector): Vector {
    const { frame, quadratic } = model;
    const { hard } = this.merit.layout;
    if (hard === model.values.length) return frame.pointAt(s);
    const within = frame.offsetOf(frame.pointAt(s));
    const length = norm(s);
    const values = this.merit.withMargins(model.values, MARGIN * length);
    const from = { s: within, change: quadratic.change(within) };
    const { s: behind } = this.subproblem(model, values).leastViolation(
      frame.region(BEHIND_REACH * length),
      from,
      hard,
    );
    return frame.pointAt(behind);
  }

  private subproblem(model: LocalModel, values: Vector): Subproblem {
    const parallel = this.resolution.parallelAngle(this.radius);
    return new Subproblem(this.newton, model, values, this.merit.layout, parallel);
  }

  private gradient(model: LocalModel): Vector {
    return model.quadratic.gradientOf(this.subproblem(model, model.values).objective.linear);
  }

  /** Whether f slopes along the constraints that the last planned step ends on. */
  private isSloped(model: LocalModel): boolean {
    if (!this.centre.evaluation.feasible) return false;
    const gradient = this.gradient(model);
    normalSpace(gradient.length, this.active, Number.EPSILON).project(gradient);
    return this.resolution.isSteep(norm(gradient), this.merit);
  }

  /** Under a tolerance that `isCoarse`, a slope may be left. */
  private verdict(model: LocalModel, isCoarse: boolean): Verdict {
    if (this.stepsSinceFailure < RECENT) return "failing";
    const isRough = this.resolution.isRough(model, this.merit);
    return isRough || (!isCoarse && this.isSloped(model)) ? "rough" : "stationary";
  }

  /** False where no step is worth a call. */
  private *step(model: LocalModel): Search<boolean> {
    const { merit, centre, models } = this;
    const rounding =
      ROUNDINGS * Number.EPSILON * model.frame.sizeOfCentre * power(DEEPER, this.failedEntries);
    const margin = Math.min(MARGIN * merit.excess(model.values), WIDEST_MARGIN * this.radius);
    const values = merit.withMargins(model.values, margin + rounding);
    const subproblem = this.subproblem(model, values);
    for (let aims = 0; this.centre === centre; aims++) {
      const plan = this.plan(
        model,
        (region) => subproblem.solve(region, models.multipliers),
        ({ change, growth }) => merit.penalty * merit.restoration(model.values, change) - growth,
      );
      const { move } = plan;
      models.multipliers = move.multipliers ?? models.multipliers;
      [this.active, this.normals] = [move.active, undefined];
      if (move.seemsRedundant && !this.resolution.hasRedundancy) {
        this.resolution.hasRedundancy = true;
        break;
      }
      const expected = this.expect(model, move);
      if (!(expected > 0)) return false;
      const [trial, ...extras] = yield* this.tryStep(model, plan);
      const { evaluation } = trial;
      if (evaluation.failed && !this.fails(evaluation) && aims < MOST_AIMS) {
        this.take(extras);
        this.aimBehind(
          values,
          move.change,
          evaluation,
          1 + OVERSHOOT.first * power(OVERSHOOT.growth, aims),
        );
        continue;
      }
      const final = model.errors ? trial : yield* this.correct(model, move, trial, expected);
      const ratio = this.judge(model, move, final, expected);
      this.take(extras);
      const { f, violation } = this.centre.evaluation;
      const taken = f > centre.evaluation.f ? "toward feasible" : "SQP step";
      yield* this.record(this.centre === centre ? "rejected step" : taken, { violation, ratio });
      break;
    }
    return true;
  }

  /** The merit that a move should gain; 0 where it is not worth a call. */
  private expect({ frame, values }: LocalModel, move: ConstrainedMove): number {
    const { merit, centre } = this;
    const { feasible } = centre.evaluation;
    const violation = merit.violation(centre.evaluation);
    // The feasible set may lie any number of radii away.
    const least = move.isRestoration
      ? 2 * ROUNDINGS * Number.EPSILON * violation
      : LEAST_RESTORATION * Math.min(violation, norm(move.s));
    const predicted = merit.restoration(values, move.change);
    const restoration = predicted > least ? predicted : 0;
    const whole = merit.expect(move.growth, restoration, move.multipliers);
    const gain = move.isRestoration ? merit.penalty * restoration : whole;
    const mends = !feasible && restoration > 0 && this.failedEntries < MOST_ENTRIES;
    const lowers = (feasible ? -move.growth : gain) > this.resolution.negligible(merit);
    return (mends || lowers) && !equal(frame.pointAt(move.s), centre.x) ? gain : 0;
  }

  private gain({ isRestoration }: ConstrainedMove, { evaluation }: KnownPoint): number {
    const { merit, centre } = this;
    if (!isRestoration || evaluation.failed) return merit.gain(centre.evaluation, evaluation);
    return merit.penalty * (merit.violation(centre.evaluation) - merit.violation(evaluation));
  }

  /** Accepts or rejects a trial point, and returns the share of the expected gain that it made. */
  private judge(
    model: LocalModel,
    move: ConstrainedMove,
    trial: KnownPoint,
    expected: number,
  ): number {
    const { merit, resolution } = this;
    const [gain, length] = [this.gain(move, trial), norm(move.s)];
    const tiny = resolution.nearlyNegligible(merit);
    // Rounding decides the gain of the last step into the feasible set.
    const isEntry = !this.centre.evaluation.feasible && expected < tiny;
    const hasEntered = isEntry && trial.evaluation.feasible && gain > -tiny;
    this.failedEntries = isEntry && !hasEntered ? this.failedEntries + 1 : 0;
    if (!isEntry)
      resolution.judge(model, { length, expected, error: Math.abs(gain - expected) }, merit);
    const isGood = gain > GOOD_RATIO * expected;
    this.models.noteStep?.(gain, isGood && length < WELL_INSIDE * this.radius);
    const strays = gain > 0 && merit.discourage(trial.evaluation);
    if (!hasEntered)
      this.resize(model, Math.min(gain / expected, strays ? GOOD_RATIO : Infinity), length);
    if (length > CHECKED_REACH * resolution.probeLength(merit, model.frame.sizeOfCentre)) {
      this.isChecked = false;
    }
    this.stepsSinceFailure = this.fails(trial.evaluation) ? 0 : this.stepsSinceFailure + 1;
    if (move.isRestoration) this.restorations++;
    this.lastLength = length;
    this.models.add(trial, gain > 0 || hasEntered);
    return gain / expected;
  }

  /** A good step along curved constraints leaves them. If that spoilt it, this tries again. */
  private *correct(
    model: LocalModel,
    move: ConstrainedMove,
    trial: KnownPoint,
    expected: number,
  ): Search<KnownPoint> {
    const { merit } = this;
    const shortfall = expected - this.gain(move, trial);
    const planned = norm(merit.violationsIn(addScaled(model.values, 1, move.change)));
    const lost = merit.penalty * (merit.violation(trial.evaluation) - planned);
    if (trial.evaluation.failed || shortfall < POOR * expected || lost < POOR * shortfall)
      return trial;
    const x = model.frame.pointAt(this.solveAgain(model, move, trial.evaluation).s);
    const second = { x, evaluation: yield x };
    return this.gain(move, second) > this.gain(move, trial) ? second : trial;
  }

  /** The second-order correction: the step for constraints shifted by their error at a move. */
  private solveAgain(model: LocalModel, move: Move, found: Evaluation): ConstrainedMove {
    const { merit, models } = this;
    const values = model.values.slice();
    constraintValues(found).forEach((value, j) => {
      const i = merit.layout.equalities + j;
      values[i] = value * models.weights[i] - move.change[i];
    });
    const region = model.frame.region(Math.min(this.radius, CORRECTED_LENGTH * norm(move.s)));
    return this.subproblem(model, values).solve(region, models.multipliers);
  }

  /** Shifts the models of the hard constraints that barred a step, to a little past their error. */
  private aimBehind(values: Vector, change: Vector, barred: Evaluation, overshoot: number): void {
    barred.hardConstraints.forEach((value, k) => {
      const i = this.merit.layout.hard + k;
      const error = value * this.models.weights[i] - Math.min(0, values[i] + change[i]);
      if (value > 0) values[i] += overshoot * Math.max(error, Number.EPSILON);
    });
  }

  /**
   * Measures the slopes, unless that has been done here. Those across the constraints count too, as
   * a slope fitted far away can make one seem to hold the point.
   */
  private *check(model: LocalModel): Search<boolean> {
    const { errors, frame } = model;
    if (!errors || this.isChecked) return false;
    this.isChecked = true;
    // A constant f asks for a feasible point and no more.
    const isConstant = this.resolution.fall === 0 && norm(this.gradient(model)) === 0;
    if (isConstant && this.centre.evaluation.feasible) return false;
    const length = this.resolution.probeLength(this.merit, frame.sizeOfCentre);
    const steps = identity(frame.scale.length, length);
    // One probe against all the others shows a kink or noise.
    const back = newVector(frame.scale.length);
    for (const s of steps) accumulate(back, -1 / Math.sqrt(steps.length), s);
    yield* this.sampleAround(model, [...steps, back]);
    this.lastLength = length;
    this.resume(Math.max(this.radius, RADIUS_AFTER_CHECK * length));
    yield* this.record("check");
    return true;
  }

  /** Looks for a way off a saddle or a plateau, where no slope shows it. False if there is none. */
  private *leaveFlatSpot({ errors, frame }: LocalModel): Search<boolean> {
    const { centre, context, models } = this;
    const saddle = errors ? yield* sampleAll(saddleProbes(context.task, frame)) : [];
    const plateau = yield* probePlateau(context.task, centre, models.scaling, this.active);
    this.take([...saddle, ...plateau]);
    models.scaling.follow(centre.x, this.centre.x);
    this.resume(SADDLE_STEP);
    return this.centre !== centre;
  }
}
