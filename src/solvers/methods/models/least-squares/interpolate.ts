import type { KnownPoint } from "../../../../core/archive";
import type { Evaluation, Search } from "../../../../core/search";
import type { Matrix } from "../../../../linalg/matrix";
import { Packed } from "../../../../linalg/packed";
import { power } from "../../../../linalg/power";
import { norm } from "../../../../linalg/vector";
import { ENOUGH, standStill } from "../../../../numerics/trust-region/newton";
import { Terms } from "../../../../numerics/trust-region/terms";
import { ModelSearch } from "../model-search";
import type { LocalModel } from "../models";
import type { SampleSet } from "../sample-set";
import { linearJacobian } from "./linear";
import type { Linearization } from "./secant";

/** On a rough function, the search ends after this many restarts in a row gain under this share. */
const RESTARTS = 4;
const RESTART_GAIN = 1e-4;
/** Restarts take a radius between these powers of 10. */
const RESTART_RADII = [-2, -0.5] as const;
/** Radii above this show the true curvature. Differences do better than models below the last. */
const WIDE_RADIUS = 0.02;
const LAST_RADIUS = 1e-6;
/** Over shorter steps the rounding of x would spoil the models. */
const SHORTEST_STEP = 1e-10;
/** A step that promises this share of f leads to a zero of the residuals. */
const VANISHING = 0.9;
/** Noise and ripples look like curvature that grows this much as the points draw together. */
const ROUGH_GROWTH = 10;
/** Curvature below this share of the residuals does no harm, whatever its cause. */
const HARMLESS = 0.01;
/** A descent ends after this many times n + 1 iterations that gain under this share of f. */
const PATIENCE = { smooth: 20, rough: 6, large: 4 };
const PROGRESS = { smooth: 1e-3, rough: 1e-3, large: 1e-2 };
/** From this many variables the points fix at most half of a quadratic, and large residuals crawl. */
const LARGE = 9;
/** A gain below this share of f is left to the differences. */
const LEAST_GAIN = 1e-10;
/** So is one below this share, once well placed points have failed to find it. */
const SMALL_GAIN = 1e-7;
/** The models themselves are not accurate enough to deserve more Newton steps. */
const MOST_NEWTON_STEPS = 2;

/** The trust-region method on interpolated residuals, which brings x near a minimum cheaply. */
export class Interpolation extends ModelSearch<SampleSet> {
  /** Whether the search ended within its shortest step of a zero of the residuals. */
  hasVanished = false;
  /** The last point's Jacobian, where the models know it. */
  private linearization: Linearization | undefined;
  /** The size of the residuals' second derivatives, as seen from wide steps. */
  private wideCurvature = 0;

  /** The best point found. Where f is rough at small steps, it starts afresh with wider ones. */
  *search(): Search<KnownPoint | Linearization> {
    const { models, context } = this;
    yield* models.prepare();
    let isRough = yield* this.descend();
    for (let fruitless = 0; isRough && fruitless < RESTARTS;) {
      const before = this.f;
      this.resume(power(10, context.random.uniform(...RESTART_RADII)));
      yield* models.restart(this.radius);
      yield* this.record("restart");
      isRough = yield* this.descend();
      fruitless = this.f < (1 - RESTART_GAIN) * before ? 0 : fruitless + 1;
    }
    return this.linearization?.x === models.centre.x ? this.linearization : models.centre;
  }

  /** Σᵢ rᵢ·∇²rᵢ by the models, in the user's units. */
  residualCurvature(): Matrix | undefined {
    if (this.models.others.length === 0) return undefined;
    const { quadratic, values, frame } = this.models.model(0);
    const sum = new Packed(quadratic.n, quadratic.n);
    quadratic.addHessian(values, sum);
    return sum
      .rows()
      .map((row, i) => row.map((entry, j) => entry / frame.scale[i] / frame.scale[j]));
  }

  protected beats({ f }: Evaluation): boolean {
    return f < this.f;
  }

  private get f(): number {
    return this.models.centre.evaluation.f;
  }

  /** Runs until the models have little more to give. True where that is because f is rough. */
  private *descend(): Search<boolean> {
    const { models } = this;
    let [isRough, mark, idle] = [false, Infinity, 0];
    while (this.f > 0 && this.radius > LAST_RADIUS && models.others.length > 0) {
      const model = models.model(this.radius);
      const { curvature } = model;
      if (this.radius > WIDE_RADIUS && curvature > 0 && this.isPoised(model)) {
        this.wideCurvature = curvature;
      }
      isRough =
        curvature > Math.max(ROUGH_GROWTH * this.wideCurvature, HARMLESS * Math.sqrt(this.f));
      const kind = isRough ? "rough" : model.quadratic.n < LARGE ? "smooth" : "large";
      if (this.f < (1 - PROGRESS[kind]) * mark) [mark, idle] = [this.f, 0];
      if (++idle > PATIENCE[kind] * (this.context.task.n + 1)) break;
      if (this.needsGeometry(model)) {
        yield* this.improveGeometry(model, model.quadratic.gradientOf(model.values));
      } else if (!(yield* this.step(model))) break;
    }
    return isRough && this.f > 0 && !this.hasVanished;
  }

  /** False where the gain left is too small for these models to find. */
  private *step(model: LocalModel): Search<boolean> {
    const { values, quadratic } = model;
    const { f } = this;
    const growth = new Terms(values.length).setSquares(values);
    const enough = (value: number, gain: number, steps: number): boolean =>
      steps >= MOST_NEWTON_STEPS || gain <= ENOUGH * Math.min(-value, f + value);
    const plan = this.plan(
      model,
      (region) => this.newton.minimize(quadratic, growth, region, standStill(quadratic), enough),
      ({ change }) => -growth.valueOf(change),
    );
    const { s, change } = plan.move;
    const [length, decrease] = [norm(s), -growth.valueOf(change)];
    if (decrease < LEAST_GAIN * f && (length < this.radius / 2 || this.isPoised(model))) {
      this.linearization = yield* linearJacobian(this.context, this.models, model);
      return false;
    }
    const isLast = decrease > 0 && length < SHORTEST_STEP;
    this.hasVanished = isLast && decrease > VANISHING * f;
    if (isLast && !this.hasVanished) return false;
    if (!(decrease > 0)) {
      this.lookCloser(model);
      return true;
    }
    const found = yield* this.tryStep(model, plan);
    const ratio = (f - found[0].evaluation.f) / decrease;
    this.take(found);
    this.resize(model, ratio, length);
    yield* this.record(ratio > 0 ? "model step" : "rejected step", { ratio });
    const isSpent = !(ratio > 0) && decrease < SMALL_GAIN * f && this.isPoised(model);
    return !isLast && !isSpent;
  }
}
