import type { Sample, Search } from "../../../core/search";
import type { SolverContext } from "../../../core/solver";
import { addScaled, norm, scaled, subtract, type Vector } from "../../../linalg/vector";
import { sizeOf } from "../../../numerics/scale/axis";
import { BundleDescent } from "./bundle";

/** Lengths of leaps, relative to the variables' sizes. */
const FIRST_LEAP = 0.1;
const SHORTEST_LEAP = 1e-4;
/** A descent has come back once no more than this share of its leap is left. */
const BACK = 0.003;
/** The check's first leap, and the move that takes a descent's start off a kink. */
const CHECK_LEAP = 0.3;
const NUDGE = 1e-6;
/** Leaps go on for as long as this share of each is left after the descent. */
const KEPT = 0.3;
/** After a leap that fails, the next goes back by this share of it. */
const REVERSAL = 0.4;
/** A descent is decided once a window of steps gains less than this share of the gap. */
const DECIDED = 0.4;
/** Two windows of steps are in one line if they cover this share of their lengths' sum. */
const ALIGNED = 0.9;
/** Steps creep while two windows of them cover less than this. */
const CREEPING = 1.5 * FIRST_LEAP;
/** A window has n steps to meet every kink at a point, and this many more. */
const SPARE_STEPS = 3;
/** After misses, each gain lengthens the leaps again by this factor. */
const RECOVERY = 1.5;
/** A descent that comes back covers at least this share of its leap in the last window. */
const RETURNING = 10 * BACK;
/** A leap into a failing region is shortened down to this share. */
const LEAST_SHARE = 0.1;

/**
 * Descends a function whose kinks may be curved. Steps that must each lower f can only creep along
 * such a valley. So it leaps along the valley, however high that lands, descends to the floor again,
 * and compares only then.
 */
export class Valley {
  private best: Sample;
  private readonly window: number;

  constructor(
    private readonly context: SolverContext<unknown>,
    private readonly steps: Vector,
    private readonly tolerance: number,
  ) {
    this.best = { x: context.task.start, f: context.first.f };
    this.window = context.task.n + SPARE_STEPS;
  }

  /** The bundle method, with leaps wherever it creeps. */
  *descend(): Search<void> {
    for (let window = this.window; ;) {
      // The best point may lie on a kink, where differences mix the slopes of both sides.
      const path = yield* this.bundle(this.randomMove(NUDGE), 1, (p) => this.creeps(p, window));
      const from = path[path.length - 1];
      if (from.f < this.best.f) this.best = from;
      if (!this.creeps(path, window)) return;
      const heading = subtract(from.x, path[path.length - 1 - 2 * window].x);
      const before = this.best;
      let lead = scaled(heading, Math.max(2, FIRST_LEAP / this.lengthOf(heading)));
      for (;;) {
        const { move, gained } = yield* this.leap(lead);
        if (!gained || this.lengthOf(move) < KEPT * this.lengthOf(lead)) break;
        lead = scaled(move, 2);
      }
      if (this.best === before) window *= 2;
    }
  }

  /**
   * Leaps at random. At a minimum the descent comes back. Anywhere else it lands elsewhere on the
   * valley's floor, which shows the way, and the leaps close in on the lowest point along that.
   */
  *check(): Search<void> {
    let lead = this.randomMove(CHECK_LEAP);
    for (let growth = 2, misses = 0; this.lengthOf(lead) > SHORTEST_LEAP;) {
      const { move, gained } = yield* this.leap(lead);
      const length = this.lengthOf(move);
      if (length < BACK * this.lengthOf(lead)) return;
      misses = gained ? 0 : misses + 1;
      if (misses > 1) growth = 0.5;
      else if (gained) growth = Math.min(2, RECOVERY * growth);
      const kept = Math.min(1, this.lengthOf(lead) / length);
      lead = scaled(move, gained ? growth : -REVERSAL * kept);
    }
  }

  /** Descends from the best point plus `lead`, until it is clear which of the two is lower. */
  private *leap(lead: Vector): Search<{ move: Vector; gained: boolean }> {
    const { best: from, window } = this;
    const length = this.lengthOf(lead);
    const path = yield* this.bundle(lead, length, (points) => {
      const [earlier, now] = [points.at(-1 - window) ?? points[0], points[points.length - 1]];
      const [far, near] = [earlier, now].map(({ x }) => this.lengthOf(subtract(x, from.x)));
      // A descent that creeps along the floor passes by here too, but slowly.
      if (near < BACK * length && far > RETURNING * length) return true;
      return points.length > window && earlier.f - now.f < DECIDED * Math.abs(now.f - from.f);
    });
    const landed = path[path.length - 1];
    if (landed.f < from.f) this.best = landed;
    yield { kind: "iteration", step: "leap", ...this.best, stepSize: length };
    return { move: subtract(landed.x, from.x), gained: landed.f < from.f };
  }

  /** Whether the last two windows of steps were short, alike, and in one line. */
  private creeps(path: readonly Sample[], window: number): boolean {
    if (path.length <= 2 * window) return false;
    const [a, b, c] = [2, 1, 0].map((k) => path[path.length - 1 - k * window]);
    const [first, second, both] = [subtract(b.x, a.x), subtract(c.x, b.x), subtract(c.x, a.x)].map(
      (move) => this.lengthOf(move),
    );
    const steady = b.f - c.f > (a.f - b.f) / 2 && second > first / 2;
    return steady && both > ALIGNED * (first + second) && both < CREEPING;
  }

  private lengthOf(move: Vector): number {
    const sizes = this.sizes();
    return norm(move.map((change, i) => change / sizes[i]));
  }

  private sizes(): Vector {
    const { start } = this.context.task;
    return this.best.x.map((x, i) => sizeOf(x, start[i], this.steps[i]));
  }

  private randomMove(scale: number): Vector {
    return this.steps.map((step) => scale * step * this.context.random.normal());
  }

  /** The iterates of the bundle method from the best point plus `lead`. */
  private *bundle(
    lead: Vector,
    scale: number,
    isEnough: (path: readonly Sample[]) => boolean,
  ): Search<Sample[]> {
    const { task, workers } = this.context;
    const x = addScaled(this.best.x, 1, lead);
    let evaluation = yield x;
    // Beside a failing region, a shorter move or the opposite one may still have a value.
    for (let share = -0.5; evaluation.failed && Math.abs(share) > LEAST_SHARE; share /= -2) {
      x.set(addScaled(this.best.x, share, lead));
      evaluation = yield x;
    }
    if (evaluation.failed) return [{ x, f: Infinity }];
    const descent = new BundleDescent(
      task,
      { x, evaluation },
      scaled(this.steps, scale),
      workers,
      this.sizes(),
    );
    return yield* descent.search(this.tolerance, isEnough);
  }
}
