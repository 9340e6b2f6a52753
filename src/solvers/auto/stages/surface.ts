import type { Search } from "../../../core/search";
import { transposeTimes } from "../../../linalg/matrix";
import { addScaled, scaled } from "../../../linalg/vector";
import { noiseAlong, noiseOfRounding } from "../../../numerics/noise";
import { ResponseSurface, SIGNIFICANT } from "../../methods/response-surface/surface";
import { type AutoContext, bestOf, latest, leastProgress, sizesOf } from "../context";
import type { Stage } from "../stage";

/** The first half-widths, as a share of the variables' sizes. */
const FIRST_WIDTH = 0.1;
/** Noise that is the same every time shows only between points this share of the region apart. */
const SPACING = 0.05;
/** It changes slowly, so it is measured once in this many rounds, from so many third differences. */
const NOISE_PERIOD = 3;
const DIFFERENCES = 4;
/** The latest values, which show any rounding. */
const RECENT = 1000;

/** Response surfaces on deterministic noise, or on rounded values. Its turns share their region. */
export function responseSurface(context: AutoContext, why: string): Stage {
  let surface: ResponseSurface | undefined;
  return {
    name: "response surface",
    why,
    search({ task }) {
      const widths = scaled(sizesOf(context), FIRST_WIDTH);
      surface ??= new ResponseSurface(context, bestOf(context), widths);
      surface.region.centre = task.start;
      return descend(context, surface);
    },
  };
}

/** Until n + 2 rounds, which hold twice the points that a quadratic needs, gain nothing. */
function* descend(context: AutoContext, surface: ResponseSurface): Search<void> {
  const { axes } = surface.region;
  const least = noiseOfRounding(latest(context, RECENT).map(({ evaluation }) => evaluation.f));
  for (let rounds = 0, idle = 0, noise = 0; idle < axes.length + 2; rounds++) {
    if (rounds % NOISE_PERIOD === 0) {
      const seen = yield* noiseAround(context, surface);
      // Too low an estimate does the more harm, so it falls only by degrees.
      noise = Math.max(least, seen, Math.sqrt(seen * noise)) || noise;
    }
    if (!(noise > leastProgress(context))) return;
    const round = yield* surface.round(0, { variance: noise * noise, freedom: DIFFERENCES });
    idle = round && round.gain > SIGNIFICANT ? 0 : idle + 1;
  }
}

function noiseAround({ random }: AutoContext, { region }: ResponseSurface): Search<number> {
  const { axes, centre } = region;
  const spacing = transposeTimes(axes, scaled(random.direction(axes.length), SPACING));
  return noiseAlong(addScaled(centre, -DIFFERENCES, spacing), spacing, DIFFERENCES);
}
