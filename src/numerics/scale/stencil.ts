import type { KnownPoint } from "../../core/archive";
import type { Search } from "../../core/search";
import type { Task } from "../../core/task";
import { clamp, type Vector } from "../../linalg/vector";
import { together } from "../together";
import { type AxisProbe, MOST_CHANGE, probeScale, type ScaleOptions } from "./axis";

/** The first 2n + 1 points of a model: a start, and two along each variable. */
export interface Stencil {
  points: KnownPoint[];
  /** For each variable: the step that was kept, and the larger change of the value over it. */
  steps: Vector;
  effects: Vector;
}

export interface StencilOptions extends Pick<ScaleOptions, "mode" | "level" | "measure"> {
  /** Whether to take all the variables at once. Otherwise it moves to each better point. */
  atOnce: boolean;
}

/** Models soon make up for effects that differ by less than this factor. */
const TOLERATED_SPREAD = 1e6;
/** A start of zeros says nothing of the units, so there the effects are the better guide. */
const BLIND_SPREAD = 1e3;

/** Where `guessed` steps have effects that are orders of magnitude apart, it samples once more. */
export function* sampleStencil(
  task: Task,
  start: KnownPoint,
  guesses: Vector,
  options: StencilOptions,
): Search<Stencil> {
  const { stencil, best } = yield* sweep(task, start, guesses, options);
  if (options.mode !== "guessed") return stencil;
  const felt = stencil.effects.filter((effect) => effect > 0);
  const [least, most] = [Math.min(...felt), Math.max(...felt)];
  const tolerated = start.x.every((x) => x === 0) ? BLIND_SPREAD : TOLERATED_SPREAD;
  if (!(most > tolerated * least)) return stencil;
  const level = clamp(Math.abs(measureOf(best, options)), least, most);
  const evened = stencil.steps.map((step, i) =>
    stencil.effects[i] > 0
      ? step * clamp(Math.sqrt(level / stencil.effects[i]), 1 / MOST_CHANGE, MOST_CHANGE)
      : step,
  );
  return (yield* sweep(task, best, evened, { ...options, mode: "sought", level })).stencil;
}

function* sweep(
  task: Task,
  start: KnownPoint,
  guesses: Vector,
  options: StencilOptions,
): Search<{ stencil: Stencil; best: KnownPoint }> {
  const probing = { ...options, onward: !options.atOnce };
  const variables = [...guesses.keys()];
  const probes: AxisProbe[] = [];
  let best = start;
  for (const group of options.atOnce ? [variables] : variables.map((i) => [i])) {
    const centre = best;
    const found = yield* together(
      group.map((i) => probeScale(task, centre, i, guesses[i], probing)),
    );
    probes.push(...found);
    for (const point of found.flatMap(({ points }) => points)) {
      if (measureOf(point, options) < measureOf(best, options)) best = point;
    }
  }
  const stencil = {
    points: [start, ...probes.flatMap(({ points }) => points)],
    steps: Float64Array.from(probes, ({ step }) => step),
    effects: Float64Array.from(probes, ({ effect }) => effect),
  };
  return { stencil, best };
}

function measureOf({ evaluation }: KnownPoint, { measure }: StencilOptions): number {
  return measure ? measure(evaluation) : evaluation.f;
}
