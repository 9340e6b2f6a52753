import type { Sample, Search } from "../../../core/search";
import { addScaled, scaled, type Vector } from "../../../linalg/vector";
import { minimizerThrough, type LineValue } from "./parabola";

/** Where a search over whole multiples of a step ended. */
export interface GridStop extends Sample {
  moved: boolean;
  /** From there to the minimizer of the last parabola, in steps. */
  offset: number;
}

/** Follows x + α·step through growing whole α while f falls, from the samples taken so far. */
function* follow(from: Vector, step: Vector, samples: LineValue[]): Search<GridStop> {
  for (;;) {
    const [a, b, c] = [samples.at(-3), samples.at(-2)!, samples.at(-1)!];
    const minimizer = a && minimizerThrough(a, b, c);
    if (!(c.f < b.f)) {
      const offset = minimizer === undefined ? 0 : minimizer - b.alpha;
      return { x: addScaled(from, b.alpha, step), f: b.f, moved: b.alpha > 0, offset };
    }
    const wanted = a ? Math.floor((minimizer ?? Infinity) + 0.5) : 2;
    const alpha = Math.max(c.alpha + 1, Math.min(8 * c.alpha, wanted));
    samples.push({ alpha, f: (yield addScaled(from, alpha, step)).f });
  }
}

/** Searches forwards only. */
export function* raySearch({ x, f }: Sample, step: Vector): Search<GridStop> {
  const ahead = (yield addScaled(x, 1, step)).f;
  return yield* follow(x, step, [
    { alpha: 0, f },
    { alpha: 1, f: ahead },
  ]);
}

export interface LineStop extends GridStop {
  /** Where it did not move: the values one step ahead and one step behind. */
  neighbours: [number, number];
}

/** Searches forwards, or backwards if the first step forwards is no lower. */
export function* lineSearch({ x, f }: Sample, step: Vector): Search<LineStop> {
  const here = { alpha: 0, f };
  const ahead = (yield addScaled(x, 1, step)).f;
  if (ahead < f) {
    return { ...(yield* follow(x, step, [here, { alpha: 1, f: ahead }])), neighbours: [NaN, NaN] };
  }
  const behind = (yield addScaled(x, -1, step)).f;
  const stop = yield* follow(x, scaled(step, -1), [
    { alpha: -1, f: ahead },
    here,
    { alpha: 1, f: behind },
  ]);
  return { ...stop, offset: -stop.offset, neighbours: [ahead, behind] };
}
