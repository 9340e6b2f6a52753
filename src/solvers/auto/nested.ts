import { Archive, type KnownPoint } from "../../core/archive";
import { type Embedding, intercept } from "../../core/intercept";
import type { Search } from "../../core/search";
import { copyOf, pick, type Vector } from "../../linalg/vector";
import { withoutDerivatives } from "../../numerics/derivatives";
import type { AutoContext, Tolerances } from "./context";

export interface Nesting {
  /** A point with a value. */
  from: KnownPoint;
  /** The variables that may move. By default all do, and only then are derivatives used. */
  free?: readonly number[];
  tolerances?: Tolerances;
  /** Asked after each point or batch, with the best point in all the variables. True abandons it. */
  isOver?(best: KnownPoint, evaluations: number): boolean | Search<boolean>;
}

export interface Nested<T> {
  /** In all the variables. */
  best: KnownPoint;
  /** Undefined where the search was abandoned. */
  result: T | undefined;
}

/**
 * Runs a search from any point, as a descent of its own: its archive holds only the points that it
 * asked for, so a better one elsewhere does not draw it away. Call it within a stage, which spares
 * it the points that the run has paid for.
 */
export function* searchFrom<T>(
  context: AutoContext,
  { from, free, tolerances = context.tolerances, isOver }: Nesting,
  search: (context: AutoContext) => Search<T>,
): Search<Nested<T>> {
  const moved = { ...context, task: { ...context.task, start: from.x.slice() } };
  const inner = free ? restricted(moved, free) : moved;
  const embedding = free && embeddingOf(from.x, free);
  const archive = new Archive();
  archive.add(inner.task.start, from.evaluation);
  const best = (): KnownPoint => {
    const { x, evaluation } = archive.best!;
    return { x: embedding?.widen(x) ?? x, evaluation };
  };
  const own = {
    ...inner,
    first: from.evaluation,
    firstValue: from.evaluation.f,
    archive,
    tolerances,
    report() {},
  };
  const result = yield* intercept(search(own), {
    embedding,
    reply: (x, evaluation) => archive.add(x, evaluation).evaluation,
    isOver: isOver && (() => isOver(best(), archive.count - 1)),
  });
  return { best: best(), result };
}

function restricted(context: AutoContext, free: readonly number[]): AutoContext {
  const { task, options, steps } = context;
  const renumber = (variables?: readonly number[]): number[] | undefined => {
    const kept = variables?.map((i) => free.indexOf(i)).filter((k) => k >= 0);
    return kept?.length ? kept : undefined;
  };
  return {
    ...context,
    options: { ...options, initialStep: null },
    origin: pick(context.origin, free),
    steps: pick(steps, free),
    task: {
      ...withoutDerivatives(task),
      n: free.length,
      names: free.map((i) => task.names[i]),
      start: pick(task.start, free),
      lower: pick(task.lower, free),
      upper: pick(task.upper, free),
      granularity: pick(task.granularity, free),
      categorical: renumber(task.categorical),
      logGrids: renumber(task.logGrids),
    },
  };
}

function embeddingOf(base: Vector, free: readonly number[]): Embedding {
  return {
    widen(x) {
      const all = copyOf(base);
      free.forEach((i, k) => (all[i] = x[k]));
      return all;
    },
    narrow: (all, x) => free.forEach((i, k) => (x[k] = all[i])),
  };
}
