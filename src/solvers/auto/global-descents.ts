import type { KnownPoint } from "../../core/archive";
import type { Ending, Search } from "../../core/search";
import { hasGradient } from "../../numerics/derivatives";
import { attemptByModel } from "../methods/bayesian/refinement";
import { type Descents, hasJoined, type Survey, type Trial } from "../methods/global/campaign";
import type { Sample } from "../methods/global/sample";
import { trustRegion } from "../methods/models/trust-region";
import { delegate } from "../shared/delegate";
import type { AutoContext } from "./context";
import type { Descend } from "./method";
import { type Nested, type Nesting, searchFrom } from "./nested";
import { descendMindingNoise } from "./random-noise";
import { isConstrained } from "./traits";
import { MOST_MODELLED } from "./tuning";

/** A trial is judged by its gain over this many times n + 1 evaluations. */
const WINDOW = 1.5;
/** Under constraints the best feasible point lags behind the iterates. */
const CONSTRAINED_WINDOW = 6;
/** It cannot win once that gain is below this share of its gap to the best. */
const HOPELESS_GAIN = 0.1;
/** An infeasible trial goes on while a window takes this share off its violation. */
const LEAST_RESTORED = 0.1;
const TRIAL_TOLERANCE = 1e-6;
/** The first steps of a basin's last descent, in the cube. */
const LAST_RADIUS = 0.003;
/** Only the best minimum is worth the user's tolerances. */
const LESSER_TOLERANCES = { x: 1e-5, f: 1e-8 };
/** Gaussian processes descend in at most this many variables. */
const MOST_REFINED = 20;
/** A trial that leads goes on down to this share of what the search counts as no gain. */
const LEADING_GAIN = 0.1;

/** Whether slopes come cheaply, so that a descent costs little more than a design. */
export function hasSlopes({ task }: AutoContext): boolean {
  return hasGradient(task) || !!task.outputs?.residuals;
}

/** The descents of a global search, by `auto`'s local methods where they suit. */
export class LocalDescents implements Descents {
  constructor(
    private readonly context: AutoContext,
    private readonly survey: Survey,
    private readonly descend: Descend,
  ) {}

  *attempt(trial: Trial): Search<Sample> {
    const { context, survey } = this;
    const { cube, numeric, isNoisy } = survey.samples;
    const movable = numeric.filter((i) => i !== trial.held);
    if (movable.length === 0) return trial.from;
    // A Gaussian process learns from other choices, steps on grids and sees through noise.
    const needsModel = isNoisy || cube.levels.some(Number.isFinite);
    const canModel = movable.length <= MOST_REFINED && !context.task.outputs?.equalities;
    return yield* needsModel && canModel
      ? attemptByModel(survey, trial)
      : this.attemptBySolver(trial, movable);
  }

  *finish(from: Sample): Search<Sample> {
    const { samples } = this.survey;
    const leads = from.evaluation.f - samples.best.evaluation.f <= samples.negligible();
    const nesting = { from, tolerances: leads ? undefined : LESSER_TOLERANCES };
    const { best } = yield* this.solve(this.withSteps(from, LAST_RADIUS), nesting, samples.numeric);
    return samples.sampleOf(best);
  }

  /** A descent as in a local run. */
  descendFrom(from: Sample): Search<Nested<Ending>> {
    const { context, survey, descend } = this;
    return this.solve(context, { from }, survey.samples.numeric, (inner) =>
      descendMindingNoise(inner, descend),
    );
  }

  private *attemptBySolver(trial: Trial, free: number[]): Search<Sample> {
    const { samples } = this.survey;
    const { from, radius } = trial;
    const context = this.withSteps(from, radius);
    const isPlain =
      !hasSlopes(context) &&
      !isConstrained(context.task) &&
      free.length <= MOST_MODELLED &&
      free.every((i) => samples.cube.levels[i] === Infinity);
    const models: Descend = (inner) =>
      delegate(trustRegion, inner, { initialStep: [...inner.steps], xTolerance: TRIAL_TOLERANCE });
    const nesting = { from, isOver: this.watch(trial, free.length) };
    const { best } = yield* this.solve(context, nesting, free, isPlain ? models : this.descend);
    return samples.sampleOf(best);
  }

  private *solve(
    context: AutoContext,
    nesting: Nesting,
    free: number[],
    search = this.descend,
  ): Search<Nested<Ending>> {
    const part = free.length < context.task.n ? free : undefined;
    const nested = yield* searchFrom(context, { ...nesting, free: part }, search);
    this.survey.samples.catchUp();
    return nested;
  }

  private withSteps(from: Sample, radius: number): AutoContext {
    const { context } = this;
    const { granularity } = context.task;
    const steps = this.survey.samples.cube
      .lengthsAt(from.x, radius)
      .map((length, i) => Math.max(length, granularity[i]));
    return { ...context, steps, options: { ...context.options, initialStep: [...steps] } };
  }

  /** Tells when a trial heads for a known basin, or gains too slowly to win. */
  private watch(trial: Trial, n: number): Nesting["isOver"] {
    const { context, survey } = this;
    const { samples } = survey;
    const window = Math.ceil(
      Math.max(
        2 * context.workers,
        (isConstrained(context.task) ? CONSTRAINED_WINDOW : WINDOW) * (n + 1),
      ),
    );
    const history: KnownPoint[] = [];
    return (best, count) => {
      while (history.length <= count) history.push(best);
      samples.catchUp();
      if (hasJoined(survey, trial, samples.sampleOf(best))) return true;
      // The first model takes 2n points before it makes a step.
      if (count < 2 * n + window) return false;
      const [old, now] = [history[count - window].evaluation, best.evaluation];
      if (!old.feasible)
        return !now.feasible && now.violation > (1 - LEAST_RESTORED) * old.violation;
      const gap = now.f - samples.best.evaluation.f;
      return old.f - now.f <= Math.max(HOPELESS_GAIN * gap, LEADING_GAIN * samples.negligible());
    };
  }
}
