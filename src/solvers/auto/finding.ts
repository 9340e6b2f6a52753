import type { KnownPoint } from "../../core/archive";
import { converged, type Ending, stalled } from "../../core/search";
import type { Vector } from "../../linalg/vector";
import type { Basis } from "../../numerics/basis";
import type { Texture } from "../../numerics/texture";
import { type AutoContext, bestOf } from "./context";

/** What a stage has found f to be like around the best point. */
export interface Finding {
  kind:
    | Texture["kind"]
    /** The same point gives another value. */
    | "random noise"
    /** f fails right beside the point. */
    | "edge"
    /** The steps are so far from f's own scales that no test in their units means anything. */
    | "misscaled"
    /** Smooth, but the models make little of each evaluation. */
    | "slow"
    | "idle variables";
  /** The size of the noise. */
  noise?: number;
  /** The variables' scales, where the stage has found better ones. */
  steps?: Vector;
  /** Where `slow`: what the models have learned of the curvature. */
  basis?: Basis;
  /** With `idle variables`: which, and the point from which they were probed. */
  inactive?: { idle: number[]; from: KnownPoint };
}

export function isNoise({ kind }: Finding): boolean {
  return kind === "deterministic noise" || kind === "random noise";
}

/** How a descent ends whose check finds this, and no better point. */
export function endingOf(context: AutoContext, finding: Finding): Ending {
  if (finding.kind === "flat") {
    const message =
      "The function is flat around the best point, and a wider search found no better.";
    return bestOf(context).evaluation.f < context.first.f ? converged(message) : stalled(message);
  }
  const checked =
    "No better point was found nearby: a small step in any variable makes f no better.";
  if (isNoise(finding)) {
    return converged(
      `${checked} The function is noisy, so the minimum is only as sharp as the noise allows.`,
    );
  }
  if (finding.kind === "edge") {
    return converged(`${checked} The point lies at the edge of where the function has a value.`);
  }
  return converged(checked);
}
