import { type KnownPoint, sampleAll } from "../../../core/archive";
import type { Evaluation, Search } from "../../../core/search";
import type { SolverContext } from "../../../core/solver";
import type { Task } from "../../../core/task";
import { type Matrix, transpose } from "../../../linalg/matrix";
import { Packed } from "../../../linalg/packed";
import {
  clamp,
  copyOf,
  equal,
  newVector,
  norm,
  scaled,
  shifted,
  type Vector,
} from "../../../linalg/vector";
import { AnchoredFit, type Reading } from "../../../numerics/regression/anchored-fit";
import { Compression } from "../../../numerics/regression/compression";
import { Frame } from "../../../numerics/regression/frame";
import type { QuadraticFit } from "../../../numerics/regression/quadratic-fit";
import type { VectorQuadratic } from "../../../numerics/regression/vector-quadratic";
import { FIRST_PROBE, probeScales } from "../../../numerics/scale/outputs";
import type { Scaling } from "../../../numerics/scale/scaling";
import { constraintValues } from "../../../numerics/violation";
import { misleadingProbes } from "./branches";
import type { LocalModel, Models } from "./models";

/** Fitted slopes are uncertain, so the scales move only this share of the way at each step. */
const PACE = 0.2;
/** Of this many times its capacity in recent points, a set takes those between these distances. */
const INHERITED = 5;
const NEAREST_INHERITED = 1e-3;
const FARTHEST_INHERITED = 0.3;
/** With fewer variables a new fit is too cheap to be worth saving. */
const FEWEST_UPDATED = 8;
/**
 * A fit of at least `points`·n points takes up to `room`·n more by updates, until the centre is
 * `drift` radii from its origin or a scale is off by `rescaling`. Noisy residuals gain from
 * fresher fits, which take too long past `MOST_EAGER` variables.
 */
const UPDATES = {
  lazy: { points: 2, room: 1, drift: 5, rescaling: 2 },
  eager: { points: 3, room: 0.5, drift: 2, rescaling: 1.5 },
};
const MOST_EAGER = 20;
/** Where residuals fall to this share from one fit to the next, their slopes are all that matters. */
const FAST_FALL = 0.5;

/** Cubic terms are taken to rival quadratic ones at between 0.03 and 10,000 scales. */
const CUBIC_WEIGHTS = [1e-8, 1e3] as const;
/** The factors by which one fit may change that weight. Exact quadratics gain from a quick fall. */
const CUBIC_CHANGES = [0.01, 10] as const;
/** The share of the cubic weight that counts toward a point's reach. */
const CUBIC_REACH = 0.3;
/**
 * The points beyond n, for each variable and at most. Residuals' slopes give most of f's curvature,
 * so they need fewer. More than these save few evaluations, while a fit's time grows with their cube.
 */
const SPARE_POINTS = { residuals: { each: 2, most: 30 }, values: { each: 4, most: 80 } };
/** This many more than a quadratic needs show its errors. */
const SURPLUS = 3;
/** A basis of the residuals has room for two sets of points with their updates, and so many more. */
const SPARE_BASIS = 8;

function capacityFor(n: number, hasResiduals: boolean): number {
  const { each, most } = SPARE_POINTS[hasResiduals ? "residuals" : "values"];
  return Math.min((n * (n + 3)) / 2 + SURPLUS, n + Math.min(each * n, most));
}

/** The evaluated points that the models rest on: a centre, and the most informative others. */
export class SampleSet implements Models {
  others: KnownPoint[] = [];
  multipliers: Vector | undefined;
  readonly weights: Vector;
  readonly squares: number;
  private readonly capacity: number;
  private readonly compression: Compression | undefined;
  private readonly task: Task;
  private readonly updates: (typeof UPDATES)["lazy"];
  private cubicWeight = 1;
  /** f at the centre of the last fit. */
  private fittedValue = Infinity;
  /** The rate at which the last models changed along a random direction. */
  private slope = 0;
  private fitted: AnchoredFit | undefined;
  /** The points that the models have yet to learn from. */
  private pending: KnownPoint[] = [];

  constructor(
    private readonly context: SolverContext<unknown>,
    public centre: KnownPoint,
    readonly scaling: Scaling,
    private readonly constraintsOf = constraintValues,
  ) {
    const { task } = context;
    const { n } = task;
    this.task = task;
    const count = task.maximize ? 0 : centre.evaluation.residuals.length;
    this.updates = UPDATES[count > 0 && n <= MOST_EAGER ? "eager" : "lazy"];
    this.capacity = capacityFor(n, count > 0);
    const span = 2 * this.capacity + 2 * n + SPARE_BASIS;
    if (count > 2 * span) this.compression = new Compression(span);
    this.squares = this.compression ? span : count;
    this.weights = newVector((this.squares || 1) + constraintsOf(centre.evaluation).length).fill(1);
  }

  /** A set that has no other points takes a step along each variable, and those paid for. */
  *prepare(): Search<boolean> {
    if (this.others.length > 0) return true;
    const start = this.centre;
    const misleading = misleadingProbes(this.task, start, yield* this.probe(FIRST_PROBE));
    this.inherit();
    const turned = yield* sampleAll(misleading.map(({ mirrored }) => mirrored));
    turned.forEach((point, k) => {
      if (!(point.evaluation.f < start.evaluation.f)) return;
      this.others = this.others.filter(({ x }) => !equal(x, misleading[k].probe));
      this.add(point, false);
    });
    return this.others.length > 0;
  }

  /** Starts afresh from a step along each variable, of this share of its scale. */
  *restart(length: number): Search<void> {
    [this.others, this.fitted] = [[], undefined];
    yield* this.probe(length);
  }

  add(sample: KnownPoint, better: boolean): boolean {
    if (sample.evaluation.failed || equal(sample.x, this.centre.x)) return false;
    const twin = this.others.findIndex(({ x }) => equal(x, sample.x));
    if (twin >= 0) [this.others, this.fitted] = [this.others.toSpliced(twin, 1), undefined];
    this.others.push(better ? this.centre : sample);
    if (better) this.centre = sample;
    this.pending.push(sample);
    return twin < 0;
  }

  /** Takes the points near the centre that earlier stages paid for. */
  private inherit(): void {
    const frame = new Frame(this.task, this.centre.x, this.scaling.values);
    const spare = this.capacity - this.task.n;
    const near = this.context.archive.latest(INHERITED * this.capacity).filter(({ x }) => {
      if (this.others.some((other) => equal(other.x, x))) return false;
      const distance = norm(frame.offsetOf(x));
      return distance > NEAREST_INHERITED && distance < FARTHEST_INHERITED;
    });
    for (const point of near.slice(-spare)) this.add(point, false);
  }

  private *probe(length: number): Search<KnownPoint[]> {
    const probes = yield* probeScales(this.task, this.centre, this.scaling, length);
    for (const point of probes) {
      const { f, violation } = this.centre.evaluation;
      this.add(point, point.evaluation.f < f && point.evaluation.violation <= violation);
    }
    return probes;
  }

  /**
   * The models for steps of this radius. After new points it also relearns from them. There must be
   * other points.
   */
  model(radius: number): LocalModel {
    const { task, centre, weights } = this;
    const updated = this.update(radius);
    const fitted = updated ?? this.refit();
    const { fit, frame } = fitted;
    const quadratic = fitted.about(centre.x, weights);
    const values = this.outputsOf(centre.evaluation);
    for (let i = 0; i < values.length; i++) values[i] *= weights[i];
    if (this.pending.length > 0 && radius > 0) {
      this.rescale(quadratic, frame.scale);
      if (!updated) this.review(fit);
      this.pending = [];
    }
    this.fitted = this.pending.length === 0 ? fitted : undefined;
    const here = new Frame(task, centre.x, frame.scale);
    // Where cubic terms count, a point at the radius has more reach than its distance.
    const reach = radius * (1 + CUBIC_REACH * this.cubicWeight * radius * radius);
    return { frame: here, values, quadratic, curvature: fit.curvature, errors: fit.errors, reach };
  }

  /** The columns of the residuals' Jacobian by the latest models, in the user's units. */
  residualSlopes({ quadratic, frame }: LocalModel): Matrix {
    const rows = new Packed(this.squares, quadratic.n);
    quadratic.writeSlopes(this.squares, newVector(quadratic.n), rows);
    return transpose(rows.rows()).map((column, i) =>
      scaled(this.compression?.vectorAt(column) ?? column, 1 / frame.scale[i]),
    );
  }

  /** Brings the last fit up to date, unless it is full, or the search has left it behind. */
  private update(radius: number): AnchoredFit | undefined {
    const { fitted, pending, centre, compression } = this;
    if (!fitted || fitted.fit.room < Math.max(1, pending.length)) return undefined;
    const { frame } = fitted;
    const { values } = this.scaling;
    const stale =
      norm(frame.offsetOf(centre.x)) > this.updates.drift * radius ||
      frame.scale.some((s, i) => Math.max(s / values[i], values[i] / s) > this.updates.rescaling) ||
      pending.some(({ x }) => equal(x, frame.centre)) ||
      compression?.makeRoom(pending.map(({ evaluation }) => evaluation));
    if (stale) return undefined;
    for (const sample of pending) fitted.add(this.read(sample), centre.x);
    return fitted;
  }

  private refit(): AnchoredFit {
    const { task, centre, others, cubicWeight } = this;
    this.compression?.makeRoom([centre, ...others].map(({ evaluation }) => evaluation));
    const { f } = centre.evaluation;
    const isFallingFast = this.squares > 0 && f < FAST_FALL * this.fittedValue;
    this.fittedValue = f;
    // With few points the scales and the cubic weight change fast, and updates cost evaluations.
    const settled =
      task.n >= FEWEST_UPDATED &&
      (isFallingFast || others.length >= Math.min(this.updates.points * task.n, this.capacity));
    return new AnchoredFit(
      new Frame(task, centre.x, this.scaling.values),
      this.outputsOf(centre.evaluation),
      this.weights,
      others.map((sample) => this.read(sample)),
      {
        room: settled ? Math.floor(this.updates.room * task.n) : 0,
        cubicWeight,
        slope: others.length <= task.n ? Infinity : this.slope,
      },
    );
  }

  private read({ x, evaluation }: KnownPoint): Reading {
    if (this.compression) return { x, outputs: this.outputsOf(evaluation) };
    const constraints = this.constraintsOf(evaluation);
    if (this.squares === 0) return { x, outputs: [evaluation.f, ...constraints] };
    const { residuals } = evaluation;
    return { x, outputs: constraints.length > 0 ? residuals.concat(constraints) : residuals };
  }

  private outputsOf(evaluation: Evaluation): Vector {
    const into = newVector(this.weights.length);
    if (this.squares === 0) into[0] = evaluation.f;
    else write(into, this.compression?.coordinatesOf(evaluation) ?? evaluation.residuals, 0);
    write(into, this.constraintsOf(evaluation), this.squares || 1);
    return into;
  }

  /** Adapts the variables' scales to models that were fitted in these ones. */
  private rescale(quadratic: VectorQuadratic, scale: Vector): void {
    const { scaling, multipliers, others, squares } = this;
    const effects = quadratic.slopeSquares().byVariable;
    this.slope = Math.sqrt(effects.reduce((a, b) => a + b) / scale.length);
    const curved = multipliers && squares === 0 && others.length > 2 * scale.length;
    const curvatures = curved ? quadratic.curvatures(shifted(multipliers, 0, 1)) : undefined;
    for (let j = 0; j < scale.length; j++) {
      const ratio = scaling.values[j] / scale[j];
      effects[j] = Math.sqrt(effects[j]) * ratio;
      if (curvatures) curvatures[j] = Math.abs(curvatures[j]) * ratio * ratio;
    }
    scaling.adapt(this.centre.x, effects, PACE, curvatures);
  }

  /** Updates the cubic terms' weight from a new fit, and drops the least useful points. */
  private review(fit: QuadraticFit): void {
    const { others, capacity } = this;
    if (others.length <= this.task.n + 1) return;
    const { worth, surprise } = fit.review();
    this.cubicWeight = clamp(
      this.cubicWeight * clamp(surprise, ...CUBIC_CHANGES),
      ...CUBIC_WEIGHTS,
    );
    if (others.length <= capacity) return;
    const least = copyOf(worth).sort()[others.length - capacity];
    this.others = others.filter((_, k) => !(worth[k] < least));
  }
}

/** Several times as fast as `set`, on short plain arrays. */
function write(into: Vector, values: ArrayLike<number>, from: number): void {
  for (let i = 0; i < values.length; i++) into[from + i] = values[i];
}
