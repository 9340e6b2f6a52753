import type { Search } from "../../../core/search";
import { probeNoise } from "../../../numerics/noise";
import { type AutoContext, bestOf } from "../context";
import type { Finding } from "../finding";
import { runStage, takeTurns } from "../stage";
import { edgeDescent } from "./edge";
import { freshModels } from "./models";
import { evolution } from "./solvers";
import { responseSurface } from "./surface";

/** Noise below this share of f's fall is not worth seeing through. */
const FAINT = 1e-10;
/** Shares of the first steps at which models begin afresh, each finding other dips. */
const SCALES = [0.3, 1, 0.1];
/** On a plateau, CMA-ES begins at this many times the first steps. */
const PLATEAU_SCALE = 3;

/** Noise can pass for kinks or ripples, and only a repeated point shows whether it is random. */
export function* confirmed(context: AutoContext, finding: Finding): Search<Finding> {
  if (!context.repeatable) return { kind: "random noise", noise: finding.noise ?? context.noise };
  if (!["kinks", "ripples", "deterministic noise"].includes(finding.kind)) return finding;
  const best = bestOf(context);
  const range = Math.max(context.first.f - best.evaluation.f, Math.abs(best.evaluation.f));
  const noise = yield* runStage(
    { ...context, repeatable: false },
    {
      name: "noise test",
      why: "the function is rough",
      search: () => probeNoise(best, context.steps, range),
    },
  );
  if (!noise || noise.kind === "none") return finding;
  return { kind: `${noise.kind} noise`, noise: noise.size };
}

/** Noise that is the same every time, and ripples, have dips, of which more searches find a deeper one. */
export function* seeThroughNoise(context: AutoContext, { kind, noise }: Finding): Search<void> {
  const fall = context.first.f - bestOf(context).evaluation.f;
  if (noise !== undefined && noise < FAINT * fall) return;
  const why = kind === "ripples" ? "the function has ripples" : "the function is noisy";
  yield* takeTurns(context, [
    edgeDescent(context, "steps keep failing"),
    ...SCALES.map((scale) => freshModels(why, scale)),
    responseSurface(context, why),
  ]);
}

export function leavePlateau(context: AutoContext): Search<void> {
  return takeTurns(context, [
    responseSurface(context, "the values may be rounded"),
    evolution(context, "the function is flat here", PLATEAU_SCALE),
  ]);
}
