import type { Search } from "../../../core/search";
import { subtract, type Vector } from "../../../linalg/vector";
import type { Point } from "./cache";
import type { Frame } from "./frame";
import type { Models } from "./models";
import { gradientAt } from "../../../numerics/quadratic";
import { solveQuadraticProgram } from "./quadratic-program";

/** Equalities hold only within a narrow band, which takes several corrections to reach. */
const EQUALITY_CORRECTIONS = 4;
/** Nor would the band hold a point of the poll's own mesh. */
const EQUALITY_SUBDIVISIONS = 1e12;

/** Tries the models' minimizer about each centre, and corrects it where it is infeasible. */
export function* modelSearch(frame: Frame): Search<boolean> {
  const { barrier, cache } = frame;
  for (const centre of barrier.centres) {
    const models = frame.fitModels(centre);
    if (!models) continue;
    let point = yield* cache.evaluate(minimizer(frame, models));
    let succeeded = frame.offer(centre, point);
    let left = cache.equalities > 0 ? EQUALITY_CORRECTIONS : 1;
    for (let limit = Infinity; left > 0 && point.h > 0 && point.h < limit; left--) {
      limit = point.h / 2;
      point = yield* cache.evaluate(minimizer(frame, models, corrections(frame, models, point)));
      succeeded = frame.offer(centre, point) || succeeded;
    }
    if (succeeded) return true;
  }
  return false;
}

/** The step to the models' minimizer about a centre, where there are models. */
export function modelStep(frame: Frame, centre: Point): Vector | undefined {
  const models = frame.fitModels(centre);
  return models && subtract(minimizer(frame, models), centre.x);
}

/** The mesh point nearest the models' solution, with each constraint raised by its `shift`. */
function minimizer({ context, mesh, cache }: Frame, models: Models, shifts?: number[]): Vector {
  const { task } = context;
  const { centre, variables } = models;
  const program = {
    quadratics: models.quadratics.map((quadratic, j) => ({
      ...quadratic,
      constant: quadratic.constant + (shifts?.[j] ?? 0),
    })),
    equalities: cache.equalities,
    lower: models.scale(subtract(task.lower, centre.x)).map((u) => Math.max(u, -1)),
    upper: models.scale(subtract(task.upper, centre.x)).map((u) => Math.min(u, 1)),
  };
  const subdivisions = cache.equalities > 0 ? EQUALITY_SUBDIVISIONS : 1;
  const solve = (): Vector =>
    mesh.pointAt(centre.x, models.unscale(solveQuadraticProgram(program)), subdivisions);
  const x = solve();
  const granular = [...variables.keys()].filter((k) => task.granularity[variables[k]] > 0);
  if (granular.length === 0 || granular.length === variables.length) return x;
  // The continuous variables make up for the rounding of the others.
  const rounded = models.scale(subtract(x, centre.x));
  for (const k of granular) program.lower[k] = program.upper[k] = rounded[k];
  return solve();
}

/** Each constraint model's error at the point, with a margin for inequalities that it violates. */
function corrections({ mesh, cache }: Frame, models: Models, point: Point): number[] {
  const step = subtract(point.x, models.centre.x);
  const predicted = models.predict(step);
  const cell = models.scale(mesh.meshSize);
  return models.quadratics.map((quadratic, j) => {
    const error = (point.outputs[j] - predicted[j]) / models.scales[j];
    if (j === 0 || j >= predicted.length - cache.equalities) return j && error;
    if (point.outputs[j] <= 0) return error;
    const slope = gradientAt(quadratic, models.scale(step));
    const rounding = Math.hypot(...slope.map((value, k) => value * cell[k])) / 2;
    return error + Math.abs(error) / 2 + rounding + 1e-10;
  });
}
