import type { KnownPoint } from "../../../core/archive";
import type { Search } from "../../../core/search";
import type { Task } from "../../../core/task";
import { square } from "../../../linalg/power";
import {
  accumulate,
  addScaled,
  allFinite,
  clamp,
  dot,
  norm,
  subtract,
  type Vector,
} from "../../../linalg/vector";
import { shorten } from "../../../numerics/line-search";
import { EXPANSION } from "./crossings";
import { Metric, type ProximalStep } from "./metric";
import { FINEST, type Wall, Walls } from "./walls";

/** A wall that holds a step back, with its Lagrange multiplier. */
interface ActiveWall {
  wall: Wall;
  multiplier: number;
}

/** The share of a step's gain that is given up to stay clear of the edge. */
const MARGIN = 0.03;
const MOST_IDLE_STEPS = 8;
/** A wall is measured again once its normal may be off by this many times the step. */
const STALE = 30;
/** A variable that grows this much has outgrown its scale. */
const OUTGROWN = 8;
/** The first step, and the longest, in the variables' scales. */
const FIRST_STEP = 0.3;
const LONGEST_STEP = 3;
/** The factor on the metric's steps after one that was too long, and on a clearance or a tilt. */
const CUTBACK = 0.3;
/** A step that gains less than this share of its promise counts as idle. */
const LEAST_RATIO = 0.01;
const MOST_BACKTRACKS = 6;
/** Positions of the edge that are finer than this are lost in the rounding of x. */
const FINEST_POSITION = 1e-13;
/** The walls hold a point once a plain gradient step of length 1 is cut down to this. */
const BALANCED = 3e-4;
/** After a move, in its lengths: how far a wall is sought, measured from the others, and how finely. */
const AFTER_MOVE = { reach: 10, clearance: 0.2, accuracy: 0.1 };
/** A wall that has shifted by less than this many times the precision has not turned. */
const UNSHIFTED = 3;
/** A new measurement is this many times finer than the tilt: on the way, and where the descent stalls. */
const SHARPENING = { moving: 16, stalled: 64 };
/** Curvature below this share of a step's gain is none, and the next step is so many times longer. */
const LEAST_CURVATURE = 1e-6;
const FLAT_STRETCH = 3;
const MOST_STRETCH = 10;

/**
 * Descends along the edge of a region where f fails, as SQP does along constraints. The constraints
 * are the edge's tangent planes, which bisection finds, and the gradients are differences.
 */
export class EdgeDescent {
  private readonly walls: Walls;
  private readonly metric: Metric;

  /** `interior` is a point that is likely to lie well within the region where f has a value. */
  constructor(
    private readonly task: Task,
    private here: KnownPoint,
    private slopes: Vector,
    private readonly slopesAt: (point: KnownPoint) => Search<Vector | undefined>,
    private readonly scales: Vector,
    private readonly interior: Vector,
  ) {
    this.walls = new Walls(task, scales);
    this.metric = new Metric(task, scales);
  }

  /** Whether it ends where the walls and bounds balance the gradient. */
  *search(tolerances: { x: number; f: number }): Search<boolean> {
    const { walls, metric, scales } = this;
    metric.stretch(FIRST_STEP / Math.sqrt(metric.fallFor(this.slopes)));
    for (let idle = 0; idle < MOST_IDLE_STEPS; idle++) {
      const { here: from, slopes } = this;
      const step = metric.stepFrom(from.x, [{ normal: slopes, gap: 0 }], walls.planesAt(from.x));
      if (!allFinite(step.direction)) return false;
      const active = walls.all
        .map((wall, k) => ({ wall, multiplier: step.multipliers[k] }))
        .filter(({ multiplier }) => multiplier > 0);
      const length = walls.lengthOf(step.direction);
      const least = Math.max(
        tolerances.f * Math.abs(from.evaluation.f),
        square(FINEST) * norm(step.multipliers),
      );
      const failure =
        length > tolerances.x && -step.slope > least ? yield* this.advance(step) : undefined;
      const { x, evaluation } = this.here;
      const move = subtract(x, from.x);
      const moved = walls.lengthOf(move);
      yield {
        kind: "iteration",
        step: failure ? "new wall" : moved ? "edge step" : "null step",
        x,
        f: evaluation.f,
        stepSize: moved,
        quantities: { walls: walls.all.length },
      };
      if (failure) {
        const found = yield* this.discover(failure);
        if (!found) return false;
        // The step was too long for the curve of a wall that was known already.
        if (active.some(({ wall }) => walls.isSameFace(wall, found))) metric.stretch(CUTBACK);
      } else if (moved > 0) {
        if (x.some((at, i) => Math.abs(at) > OUTGROWN * scales[i])) return false;
        const next = yield* this.slopesAt(this.here);
        if (!next) return false;
        this.slopes = next;
        const gain = from.evaluation.f - evaluation.f;
        const change = subtract(this.slopes, slopes);
        for (const each of active) yield* this.follow(each, move, gain, change);
        this.learn(move, change, gain);
        if (gain > -step.slope * LEAST_RATIO) idle = -1;
      } else if (!(yield* this.sharpen(active))) return this.isBalanced();
    }
    return false;
  }

  /** Moves along the step, keeping inside the walls. Gives a failed point where they are no help. */
  private *advance({ direction, slope, multipliers }: ProximalStep): Search<Vector | undefined> {
    const { walls, here } = this;
    const { f } = here.evaluation;
    const multiplier = multipliers.reduce((sum, value) => sum + value, 0);
    const length = walls.lengthOf(direction);
    for (let t = Math.min(1, LONGEST_STEP / length), tries = 0; tries < MOST_BACKTRACKS; tries++) {
      const aim = addScaled(here.x, t, direction);
      let depth = MARGIN * t * Math.min(length, -slope / multiplier);
      let x = walls.retreat(aim, depth);
      let evaluation = yield x;
      while (evaluation.failed && multiplier > 0 && (depth *= EXPANSION) < 0.5 * t * length) {
        x = walls.retreat(aim, depth);
        evaluation = yield x;
      }
      if (evaluation.failed) return x;
      if (evaluation.f < f) {
        this.here = { x, evaluation };
        break;
      }
      t = shorten({ x: here.x, f, direction, slope }, { alpha: t, x, evaluation });
    }
    return undefined;
  }

  /** Looks from further inside, since from the iterate the line may graze the edge or a corner. */
  private *discover(failure: Vector): Search<Wall | undefined> {
    const { walls } = this;
    const { x } = this.here;
    const way = subtract(this.interior, x);
    const length = walls.lengthOf(subtract(failure, x));
    const inside = walls.retreat(
      addScaled(x, Math.min(1, length / walls.lengthOf(way)), way),
      CUTBACK * length,
    );
    return yield* walls.discover((yield inside).failed ? x : inside, failure);
  }

  /** Brings a wall up to date after a move, and adds its turn to the change of the gradient. */
  private *follow(
    { wall, multiplier }: ActiveWall,
    move: Vector,
    gain: number,
    change: Vector,
  ): Search<void> {
    const { walls } = this;
    const { x } = this.here;
    if (!walls.all.includes(wall)) return;
    const moved = walls.lengthOf(move);
    const precision = Math.max(FINEST_POSITION, MARGIN * Math.min(moved, gain / multiplier));
    const surprise = yield* walls.relocate(wall, x, precision, AFTER_MOVE.reach * moved);
    const stale = this.tiltOf(wall) > STALE * Math.max(moved, FINEST);
    if (surprise < UNSHIFTED * precision && !stale) return;
    const tilt = Math.min(1, stale ? this.tiltOf(wall) * CUTBACK : (2 * surprise) / moved);
    const found = yield* walls.remeasure(
      wall,
      x,
      Math.max(AFTER_MOVE.clearance * moved, FINEST),
      tilt,
      Math.min(tilt / SHARPENING.moving, AFTER_MOVE.accuracy * moved),
    );
    if (!found || !walls.isSameFace(found, wall)) return;
    const span = walls.inScales(subtract(found.origin, wall.origin));
    const share = clamp(dot(span, walls.inScales(move)) / dot(span, span), -1, 1);
    accumulate(change, multiplier * share, subtract(found.normal, wall.normal));
  }

  /** Measures again the walls whose error may be what holds the descent up. False where none may. */
  private *sharpen(active: readonly ActiveWall[]): Search<boolean> {
    const stale = active.filter(({ wall }) => this.tiltOf(wall) > STALE * FINEST);
    for (const { wall } of stale) {
      const tilt = this.tiltOf(wall);
      const finer = tilt / SHARPENING.stalled;
      yield* this.walls.remeasure(wall, this.here.x, finer, tilt, finer);
    }
    return stale.length > 0;
  }

  private learn(move: Vector, change: Vector, gain: number): void {
    const { metric } = this;
    const curvature = dot(move, change);
    if (!(curvature > LEAST_CURVATURE * gain)) return metric.stretch(FLAT_STRETCH);
    // The first steps are sized by the slope into the edge, and so are too short along it.
    metric.stretch(clamp(curvature / metric.fallFor(change), 1, MOST_STRETCH));
    metric.learn(move, change);
  }

  /** How far a wall's normal may be off at the iterate, were the edge curved on the variables' scale. */
  private tiltOf({ origin, accuracy }: Wall): number {
    return accuracy + this.walls.lengthOf(subtract(this.here.x, origin));
  }

  /** Whether next to nothing of a plain gradient step is left within the walls and bounds. */
  private isBalanced(): boolean {
    const { walls, slopes, here } = this;
    const plain = new Metric(this.task, this.scales);
    plain.stretch(1 / Math.sqrt(plain.fallFor(slopes)));
    const { direction } = plain.stepFrom(
      here.x,
      [{ normal: slopes, gap: 0 }],
      walls.planesAt(here.x),
    );
    return walls.lengthOf(direction) < BALANCED;
  }
}
