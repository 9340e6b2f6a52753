import type { KnownPoint } from "../../../core/archive";
import { converged, type Ending, type Search } from "../../../core/search";
import type { SolverContext } from "../../../core/solver";
import type { Task } from "../../../core/task";
import { distance, shifted, type Vector } from "../../../linalg/vector";
import { initialSteps } from "../../shared/per-variable";
import type { Success } from "./barrier";
import { Cache, type Point } from "./cache";
import { extendedPoll, NeighbourhoodSearch } from "./escapes";
import { Frame } from "./frame";
import { conclude, iterate } from "./iteration";
import { magnitudes } from "./mesh";
import type { MadsOptions } from "./options";
import { withOpposites } from "./poll";

export function* runMads(
  context: SolverContext<MadsOptions>,
  known: readonly KnownPoint[],
): Search<Ending> {
  const { task, first, options } = context;
  const cache = new Cache(task.n, first, context.equalityTolerance);
  // The nearest come last, as searches look at recent points.
  const remoteness = new Map(known.map((point) => [point, distance(point.x, task.start)]));
  for (const [{ x, evaluation }, gap] of [...remoteness].sort((a, b) => b[1] - a[1])) {
    if (gap > 0 && !cache.has(x)) cache.remember(x.slice(), evaluation);
  }
  const start = cache.remember(task.start.slice(), first);
  const sizes = options.initialStep
    ? initialSteps(task, options.initialStep).map(Math.abs)
    : yield* noticeableSizes(task, cache, start);
  const isGranular = task.granularity.map(Math.sign);
  const isMixed = isGranular.includes(0) && isGranular.includes(1);
  let frame = new Frame(context, cache, start, sizes);
  for (;;) {
    yield* refineFully(frame);
    const better = isMixed && options.extendedPoll && (yield* extendedPoll(frame, sizes));
    if (!better) return endingOf(frame);
    frame = new Frame(context, cache, better, sizes);
  }
}

/** Below this, a size taken from the start may say more of rounding than of the variable's scale. */
const TINY = 1e-6;

/** The sizes of equation (3.3), but where a tiny one changes nothing, the size for a start of 0. */
function* noticeableSizes(task: Task, cache: Cache, start: Point): Search<Vector> {
  const sizes = magnitudes(task);
  for (let i = 0; i < task.n; i++) {
    const isBounded = task.upper[i] - task.lower[i] < Infinity;
    if (sizes[i] >= TINY || isBounded || task.granularity[i] > 0) continue;
    const step = task.upper[i] < Infinity ? -sizes[i] : sizes[i];
    const { outputs } = yield* cache.evaluate(shifted(start.x, i, step));
    const isSame = (value: number, j: number): boolean =>
      Math.abs(value - start.outputs[j]) <= 1e-12 * Math.abs(start.outputs[j]);
    if (outputs.every(isSame)) sizes[i] = 1;
  }
  return sizes;
}

/** Iterates until polls fail on the finest mesh. */
function* refineFully(frame: Frame): Search<void> {
  const { mesh } = frame;
  const { task, options } = frame.context;
  const allGranular = task.granularity.every((step) => step > 0);
  const patience = allGranular ? (options.patience ?? 20 + 4 * task.n) : 1;
  const neighbourhoods = new NeighbourhoodSearch(frame, mesh.pollSize.slice());
  for (let failures = 0; ;) {
    const isFine = mesh.active.every((i) => mesh.isFine(i, frame.tolerance(i)));
    const success = yield* iterate(frame);
    failures = success === "failure" && isFine ? failures + 1 : 0;
    if (success !== "failure") continue;
    if (
      options.neighbourhoodSearch &&
      neighbourhoods.isAffordable &&
      (yield* neighbourhoods.run())
    ) {
      yield* concludeAside(frame, "neighbourhood search");
    } else if (failures >= patience) {
      if (!(yield* pollAxes(frame))) return;
      if ((yield* concludeAside(frame, "coordinate poll")) === "failure") return;
    }
  }
}

function* concludeAside(frame: Frame, step: string): Search<Success> {
  frame.hasJustMoved = false;
  return yield* conclude(frame, step);
}

/** The last check: random directions can miss a variable that gains only by moving alone. */
function* pollAxes(frame: Frame): Search<boolean> {
  const { mesh, barrier } = frame;
  const origin = new Float64Array(mesh.pollSize.length);
  const axes = mesh.active.map((i) => shifted(origin, i, mesh.pollSize[i]));
  return yield* frame.tryInTurn(barrier.best, withOpposites(axes));
}

function endingOf({ barrier, context }: Frame): Ending {
  if (!barrier.feasible) {
    return { status: "infeasible", message: "No poll on the finest mesh lowers the violation." };
  }
  return converged(
    context.task.granularity.every((step) => step > 0)
      ? "Polls on the finest mesh found no better point, nor did one step in any variable."
      : "Polls found no better point down to the size that xTolerance sets.",
  );
}
