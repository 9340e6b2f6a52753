import type { Sample, Search } from "../../../core/search";
import { transposeTimes } from "../../../linalg/matrix";
import { addScaled, scaled } from "../../../linalg/vector";
import { CentralDesign } from "../../../numerics/central-design";
import { noiseAlong, noiseOfRounding } from "../../../numerics/noise";
import { Metric, type ProximalStep } from "../../methods/nonsmooth/metric";
import { type AutoContext, generousSizesOf, latest, leastProgress, sizesOf } from "../context";
import type { Stage } from "../stage";

/** How far the probes rise, in standard deviations of the noise. */
const RISE = 30;
/** A change of f below this many standard deviations may be luck. */
const LUCK = 3;
/** Noise that is the same every time shows only between points this share of the axes apart. */
const SPREAD = 0.05;
/** It is measured at this many points to either side of the centre. */
const NOISE_POINTS = 3;
/** A fit whose axes are still growing counts as this share of one without gain. */
const MOST_IDLE_FITS = 2;
const GROWING_SHARE = 0.4;
/** The first axes, as a share of the variables' sizes. */
const FIRST_AXES = 0.1;
/** Far from the minimum, the probes rise by this share of the last gain. */
const RISE_PER_GAIN = 0.1;
/** A step is shortened by this factor, or doubled while it gains this share of its slope, so often. */
const CUTBACK = 0.4;
const STILL_FALLING = 0.6;
const MOST_TRIES = 5;
/** The latest values, which show any rounding. */
const RECENT = 1000;

/**
 * Newton's method on differences wide enough to see through deterministic noise. Its turns share
 * their axes. Unlike a regression, it couples up to 100 variables in little time.
 */
export function responseSurface(context: AutoContext, why: string): Stage {
  let design: CentralDesign | undefined;
  return {
    name: "response surface",
    why,
    search(inner) {
      const reach = scaled(generousSizesOf(context), 2);
      design ??= new CentralDesign(context.task, scaled(sizesOf(context), FIRST_AXES), reach);
      design.reach = reach;
      return descend(inner, design);
    },
  };
}

function* descend(context: AutoContext, design: CentralDesign): Search<void> {
  const { task, random } = context;
  const leastNoise = noiseOfRounding(latest(context, RECENT).map(({ evaluation }) => evaluation.f));
  let [x, noise, gain] = [task.start, 0, 0];
  for (let idle = 0; idle < MOST_IDLE_FITS;) {
    const centre = design.centreNear(x);
    const spacing = transposeTimes(
      design.axes,
      scaled(random.normalVector(task.n), SPREAD / Math.sqrt(task.n)),
    );
    const before = addScaled(centre, -NOISE_POINTS - 1, spacing);
    const seen = yield* noiseAlong(before, spacing, 2 * NOISE_POINTS + 1);
    // Too low an estimate does the more harm, so it falls only by degrees.
    noise = Math.max(leastNoise, seen.noise, Math.sqrt(seen.noise * noise)) || noise;
    if (!(noise > leastProgress(context) && seen.mean < Infinity)) return;
    const fit = yield* design.fit(
      centre,
      seen.mean,
      noise,
      Math.max(RISE * noise, RISE_PER_GAIN * gain),
    );
    if (!fit) return;
    const step = Metric.along(task, fit.directions).stepFrom(centre, [
      { normal: fit.gradient, gap: 0 },
    ]);
    const here = { x, f: (yield x.slice()).f };
    const there = yield* searchAlong({ x: centre, f: seen.mean }, step, here.f, noise);
    gain = Math.max(0, here.f - there.f);
    const next = there.f < here.f + LUCK * noise ? there : here;
    x = next.x;
    idle = gain > LUCK * noise ? 0 : idle + (fit.faint ? GROWING_SHARE : 1);
    yield {
      kind: "iteration",
      step: next === there ? "surface step" : "rejected step",
      ...next,
      quantities: { noise },
    };
  }
}

/** Shortens a step that is clearly above `level`, and lengthens one that falls more than modelled. */
function* searchAlong(
  from: Sample,
  { direction, slope }: ProximalStep,
  level: number,
  noise: number,
): Search<Sample> {
  let x = addScaled(from.x, 1, direction);
  let best = { x, f: (yield x).f };
  const factor = best.f > level + LUCK * noise ? CUTBACK : 2;
  for (let t = 1, tries = 0; tries < MOST_TRIES; tries++, t *= factor) {
    const falls = best.f < from.f + STILL_FALLING * slope * t && -slope > 2 * LUCK * noise;
    if (factor < 1 ? best.f < level : !falls) break;
    x = addScaled(from.x, t * factor, direction);
    const { f } = yield x;
    if (f > best.f) break;
    best = { x, f };
  }
  return best;
}
