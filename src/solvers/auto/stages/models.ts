import { evaluateAll, type Search } from "../../../core/search";
import { addScaled, maxNorm, scaled } from "../../../linalg/vector";
import type { Basis } from "../../../numerics/basis";
import { areIdle } from "../../../numerics/scale/outputs";
import { sampleStencil } from "../../../numerics/scale/stencil";
import { SMOOTH } from "../../../numerics/texture";
import { Descent } from "../../methods/models/descent";
import {
  type AutoContext,
  bestOf,
  latest,
  leastProgress,
  nearZero,
  negligibleGain,
  sizesOf,
} from "../context";
import type { Finding } from "../finding";
import { Progress } from "../progress";
import type { Stage } from "../stage";
import { RATE_WINDOW, TOLERATED_DOUBT } from "../tuning";
import { TextureWatch } from "./texture";

/** Finer than this, failures are mostly rounding; what is left to find, the local check finds. */
const WATCHED_DEPTH = 1e-5;
/** Near a minimum of 0, cancellation makes values below this many negligible gains look rough. */
const TELLING_SIZE = 1e3;
/** The depth at which one dip of a rough function has been told from the next. */
const ROUGH_DEPTH = 0.02;
/** A steep f still gains at xTolerance, and is then resolved to this share of it. */
const STILL_GAINING = 0.1;
/** A discounted count of failed steps, which tends to 10 where all fail. Scattered ones stay below. */
const FAILING = 5;
const FAILURE_MEMORY = 0.9;
/** Models that check another method's result probe where f rises by this many negligible gains. */
const CHECKED_RISE = 500;
/** They go no farther than this share of a variable's size. */
const CHECKED_REACH = 0.1;
/** Fresh models vary their steps by this factor, and begin this share of one off the best point. */
const JITTER = 1.4;
const OFFSET = 0.1;
/** They go on past this depth only once they have lowered f by this share. */
const DIP_DEPTH = 0.002;
const CLEAR_GAIN = 0.1;

/** Quadratic models on trial: they run until resolved, or until their failures show why not. */
export function watchedModels(why: string, scale = 1): Stage<Finding> {
  return {
    name: "quadratic models",
    why,
    *search(context) {
      const { task, workers } = context;
      const from = { x: task.start, evaluation: context.first };
      const progress = new Progress(context);
      const isFirst = scale === 1;
      const stencil = yield* sampleStencil(task, from, scaled(context.steps, scale), {
        mode: isFirst && !context.options.initialStep ? "guessed" : "fixed",
        atOnce: workers > 1,
      });
      const idle = [...task.start.keys()].filter((i) => stencil.effects[i] === 0);
      const mayBeIdle = isFirst && idle.length > 0 && idle.length < task.n;
      if (mayBeIdle && (yield* areIdle(task, bestOf(context), idle, context.steps))) {
        return { kind: "idle variables", inactive: { idle, from } };
      }
      const finding = yield* descendWatched(
        context,
        new Descent(context, stencil),
        progress,
        scale,
      );
      return isFirst ? { ...finding, steps: stencil.steps } : finding;
    },
  };
}

/** The same, in a frame that another method has learned, whose axes have curvature 1. */
export function modelsAlong(basis: Basis, why: string): Stage<Finding> {
  return {
    name: "quadratic models",
    why,
    *search(context) {
      const { task, first, steps } = context;
      const sizes = sizesOf(context);
      const longest = Math.max(
        ...basis.axes.map((axis) => maxNorm(axis.map((move, i) => move / sizes[i]))),
      );
      const rise = CHECKED_RISE * leastProgress(context);
      const radius = Math.min(Math.sqrt(2 * rise), CHECKED_REACH / longest);
      if (!(radius > 0)) return SMOOTH;
      const axes = basis.axes.map((axis) => scaled(axis, radius));
      const dual = basis.dual.map((row) => scaled(row, 1 / radius));
      const progress = new Progress(context);
      const probes = axes.flatMap((axis) =>
        [1, -1].map((side) => addScaled(task.start, side, axis)),
      );
      const points = (yield* evaluateAll(probes))
        .map((evaluation, k) => ({ x: probes[k], evaluation }))
        .filter(({ evaluation }) => !evaluation.failed);
      const stencil = { points: [{ x: task.start, evaluation: first }, ...points], steps };
      const descent = new Descent(context, stencil, { axes, dual });
      return yield* descendWatched(context, descent, progress, radius * longest);
    },
  };
}

/** `scale` is that of the descent's first steps, as a share of the variables' scales. */
function* descendWatched(
  context: AutoContext,
  descent: Descent,
  progress: Progress,
  scale: number,
): Search<Finding> {
  const { archive, tolerances } = context;
  const watch = new TextureWatch();
  for (let failing = 0, isSlow = false; ;) {
    const { count } = archive;
    const goesOn = yield* descent.iterate();
    const hasFailed = latest(context, archive.count - count).some(
      ({ evaluation }) => evaluation.failed,
    );
    failing = FAILURE_MEMORY * failing + (hasFailed ? 1 : 0);
    if (failing > FAILING) return { kind: "edge" };
    isSlow ||= failing < 1 && progress.isSlow();
    const isWatched = descent.depth > WATCHED_DEPTH;
    const size = Math.max(Math.abs(descent.rejected?.f ?? 0), Math.abs(descent.best.f));
    const isTelling = isWatched && size > TELLING_SIZE * nearZero(context);
    const texture = isTelling && (yield* watch.judge(descent, isSlow && !watch.sawRipples));
    if (texture) return texture;
    if (watch.sawRipples) {
      if (!goesOn && descent.depth < ROUGH_DEPTH) return { kind: "ripples" };
    } else if (isSlow && (watch.isCleared || !isWatched)) {
      return { kind: "slow", basis: descent.basis() };
    }
    const isCertain =
      scale * descent.depth < ROUGH_DEPTH &&
      descent.doubt < TOLERATED_DOUBT * negligibleGain(context);
    if (isCertain || progress.hasStagnated()) return SMOOTH;
    if (goesOn) continue;
    const isGaining = progress.gainOver(RATE_WINDOW) > leastProgress(context);
    if (!descent.refine(tolerances.x * (isGaining ? STILL_GAINING : 1))) return SMOOTH;
  }
}

/** Quadratic models begun afresh at `scale` times the first steps, for as long as they gain. */
export function freshModels(why: string, scale: number): Stage {
  return {
    name: "quadratic models",
    why,
    *search(context) {
      const { task, first, workers, random } = context;
      const steps = context.steps.map((step) => step * scale * random.uniform(1 / JITTER, JITTER));
      // Beside the best point, not on it: a lucky value or a deep dip would hold the search there.
      const x = task.start.map((at, i) => at + OFFSET * steps[i] * random.normal());
      const evaluation = yield x;
      const start = evaluation.failed ? { x: task.start, evaluation: first } : { x, evaluation };
      const stencil = yield* sampleStencil(task, start, steps, {
        mode: "fixed",
        atOnce: workers > 1,
      });
      const descent = new Descent(context, stencil);
      const isGaining = (): boolean => descent.best.f < first.f - CLEAR_GAIN * Math.abs(first.f);
      const progress = new Progress(context);
      const isEnough = (): boolean =>
        (descent.depth <= DIP_DEPTH && !isGaining()) || progress.hasStagnated();
      yield* descent.run(context.tolerances.x, isEnough);
    },
  };
}
