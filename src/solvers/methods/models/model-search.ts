import { type KnownPoint, sampleAll } from "../../../core/archive";
import type { Evaluation, Search } from "../../../core/search";
import type { SolverContext } from "../../../core/solver";
import {
  addScaled,
  clamp,
  dot,
  equal,
  newVector,
  norm,
  scaled,
  subtract,
  type Vector,
} from "../../../linalg/vector";
import type { SlopeErrors, Weakness } from "../../../numerics/regression/slope-errors";
import { type Move, Newton } from "../../../numerics/trust-region/newton";
import type { Region } from "../../../numerics/trust-region/region";
import { Failures } from "./failures";
import type { LocalModel, Models } from "./models";

/** The models count as well poised when their points lie within about this many radii. */
const POISE = 6;
/** After one repair the points may lie this many times further, as steps mend the geometry too. */
const LENIENCE = 5;
/** The share of the radius at which geometry is repaired, and at which workers try a shorter step. */
const SHORT_STEP = 0.35;
const LONG_STEP = 2.5;
/** Workers sharpen the models at this share of a step's length from its end. */
const BESIDE_STEP = 0.03;
/** A step is kept from an edge of the function's domain while that leaves this share of its gain. */
const EDGE_SHARE = 0.03;
/** The usual thresholds on a step's actual gain over its predicted one (Powell, 2006). */
export const GOOD_RATIO = 0.7;
export const POOR_RATIO = 0.1;
const GROWTH = 2.2;
const LARGEST_RADIUS = 1e4;
/** Well poised models that fail call for a radius this many times smaller. */
export const CONTRACTION = 5;
/** The radius keeps these shares where the model is not to blame: points, or else a moving edge are. */
const MILD_SHRINKING = 0.7;
const EDGE_SHRINKING = 0.9;
/** A step of this share of the radius was held back by it. */
const FULL_STEP = 0.9;
/** A point that a bound cuts to less than this share of its opposite gives way to that. */
const CUT_SHORT = 0.7;

/** A step, and how to find that for another radius. */
export interface Plan<T extends Move> {
  move: T;
  solve: (radius: number) => T;
}

/** What trust-region methods on a `SampleSet` share: first points, geometry, radius and batches. */
export abstract class ModelSearch<M extends Models = Models> {
  /** Whether the last step went badly, so that the models must be well poised before the next. */
  private wentBadly = false;
  protected readonly newton: Newton;
  private readonly failures = new Failures();
  /** Whether the step planned last runs along an edge. */
  private isAlongEdge = false;
  private repairs = 0;

  constructor(
    protected readonly context: SolverContext<unknown>,
    protected readonly models: M,
    protected radius: number,
  ) {
    this.newton = new Newton(context.task.n, models.weights.length);
  }

  /** Whether a point that was not the trial step should become the centre. */
  protected abstract beats(evaluation: Evaluation): boolean;

  /** Whether a point lies where the function has no value, for a reason that no model covers. */
  protected fails({ failed }: Evaluation): boolean {
    return failed;
  }

  /** The point to evaluate for a step that is meant to sharpen the models. */
  protected place(model: LocalModel, s: Vector): Vector {
    return model.frame.pointAt(s);
  }

  /** The direction whose slopes most need mending. */
  protected weakest(errors: SlopeErrors): Weakness {
    return errors.weakest();
  }

  protected isPoised({ errors, reach }: LocalModel, lenience = 1): boolean {
    const limit = lenience * POISE * reach;
    return !errors || errors.bound <= limit || this.weakest(errors).reach <= limit;
  }

  protected needsGeometry(model: LocalModel): boolean {
    return this.wentBadly && !this.isPoised(model);
  }

  /** Goes on with this radius, and no doubt of the models. */
  protected resume(radius: number): void {
    [this.radius, this.wentBadly, this.repairs] = [radius, false, 0];
  }

  /** Evaluates where the slopes are least certain, on the side where `gradient` leads downhill. */
  protected *improveGeometry(model: LocalModel, gradient: Vector): Search<void> {
    const { task, workers } = this.context;
    const errors = model.errors!;
    const length = SHORT_STEP * this.radius;
    const directions =
      workers > 1 ? errors.weakDirections(workers) : [this.weakest(errors).direction];
    const steps = directions.map((v) => scaled(v, dot(gradient, v) > 0 ? -length : length));
    let gained = yield* this.sampleAround(model, steps);
    gained ||= this.take(yield* this.sample([this.place(model, scaled(steps[0], -0.5))]));
    this.wentBadly = gained && !this.isPoised(model, LENIENCE);
    // Points that do not help show that the region is too large for any model.
    if (!gained || ++this.repairs > task.n)
      [this.radius, this.wentBadly] = [this.radius / 2, false];
    yield* this.record("geometry");
  }

  /** Evaluates these steps, or their opposites where a bound is in the way. False if all fail. */
  protected *sampleAround(model: LocalModel, steps: readonly Vector[]): Search<boolean> {
    const origin = newVector(this.context.task.n);
    return this.take(yield* this.sample(steps.map((s) => this.beside(model, origin, s))));
  }

  /** For models that have nothing more to give at this radius. */
  protected lookCloser(model: LocalModel): void {
    if (this.isPoised(model)) this.resume(this.radius / CONTRACTION);
    this.wentBadly = true;
  }

  /** The best step. Where it would run into failures, it goes along their edge instead. */
  protected plan<T extends Move>(
    { frame }: LocalModel,
    minimize: (region: Region) => T,
    gainOf: (move: T) => number,
  ): Plan<T> {
    const within = (edge?: Vector): Plan<T> => {
      const solve = (radius: number): T => minimize(frame.region(radius, edge));
      return { move: solve(this.radius), solve };
    };
    const free = within();
    const edge = this.failures.edge(frame, this.radius);
    const along = edge && within(edge);
    this.isAlongEdge = !!along && gainOf(along.move) > EDGE_SHARE * gainOf(free.move);
    return along && this.isAlongEdge ? along : free;
  }

  /**
   * Evaluates a step. Idle workers get a shorter step, points that sharpen the models around it,
   * and a longer step, in that order.
   */
  protected *tryStep(model: LocalModel, { move: { s }, solve }: Plan<Move>): Search<KnownPoint[]> {
    const { frame, errors } = model;
    const workers = errors ? this.context.workers : 1;
    const length = norm(s);
    const points = [frame.pointAt(s)];
    if (workers > 2) points.push(frame.pointAt(solve(SHORT_STEP * length).s));
    for (const direction of errors?.weakDirections(workers - points.length) ?? []) {
      points.push(this.beside(model, s, scaled(direction, BESIDE_STEP * length)));
    }
    if (workers > points.length && length > FULL_STEP * this.radius) {
      points.push(frame.pointAt(solve(LONG_STEP * length).s));
    }
    this.repairs = 0;
    return yield* this.sample(
      points.filter((x, k) => !points.slice(0, k).some((y) => equal(x, y))),
    );
  }

  /** `ratio` is the step's actual gain over its predicted one. */
  protected resize(model: LocalModel, ratio: number, length: number): void {
    const { radius } = this;
    // A failure along an edge moves the edge, which does more than a shorter step would.
    if (this.isAlongEdge && ratio === -Infinity) {
      this.radius = clamp(EDGE_SHRINKING * length, radius / 2, EDGE_SHRINKING * radius);
      return;
    }
    this.wentBadly = !(ratio > POOR_RATIO);
    if (ratio > GOOD_RATIO) {
      this.radius = clamp(GROWTH * length, MILD_SHRINKING * radius, LARGEST_RADIUS);
    } else if (!this.wentBadly) this.radius = Math.max(radius / 2, length);
    // Where the points are to blame, the region shrinks less.
    else if (this.isPoised(model)) this.radius = Math.max(radius / CONTRACTION, length / 2);
    else this.radius = Math.max(radius / 2, MILD_SHRINKING * length);
  }

  /** Whether any of the points was new and had a value. */
  protected take(found: readonly KnownPoint[]): boolean {
    return found
      .map((sample) => this.models.add(sample, this.beats(sample.evaluation)))
      .includes(true);
  }

  protected *record(step: string, quantities: Record<string, number> = {}): Search<void> {
    const { centre, scaling } = this.models;
    yield {
      kind: "iteration",
      step,
      x: centre.x,
      f: centre.evaluation.f,
      stepSize: this.radius,
      region: scaled(scaling.values, this.radius),
      quantities,
    };
  }

  private *sample(points: readonly Vector[]): Search<KnownPoint[]> {
    const found = yield* sampleAll(points);
    for (const { x, evaluation } of found) this.failures.note(x, this.fails(evaluation));
    return found;
  }

  /** The point for from + s, or for from − s where a bound cuts the former short. */
  private beside(model: LocalModel, from: Vector, s: Vector): Vector {
    const [ahead, behind] = [1, -1].map((sign) => this.place(model, addScaled(from, sign, s)));
    const gain = (x: Vector): number => Math.abs(dot(subtract(model.frame.offsetOf(x), from), s));
    return gain(ahead) >= CUT_SHORT * gain(behind) ? ahead : behind;
  }
}
