import type { Search } from "../../../core/search";
import { examineStep, type Texture } from "../../../numerics/texture";
import type { Descent } from "../../methods/models/descent";

/** Over steps longer than this share of the first, even a smooth function can look rough. */
const TELLING_DEPTH = 0.2;
/** The failed steps until the first examination, and the factor by which that wait grows. */
const FIRST_WAIT = 2;
const WAIT_GROWTH = 1.3;

/** Examines a failed step now and then, and less often each time that all is well. */
export class TextureWatch {
  sawRipples = false;
  /** Whether the last examination was urgent, and found f smooth. */
  isCleared = false;
  private wait = FIRST_WAIT;
  private failures = 0;
  private suspectsNoise = false;

  *judge({ best, rejected, depth }: Descent, isUrgent: boolean): Search<Texture | undefined> {
    if (!rejected || (++this.failures < this.wait && !isUrgent)) return undefined;
    const texture = yield* examineStep(best, rejected);
    const isNoise = texture.kind === "deterministic noise";
    // A kink right beside the best point can pass for noise once, but hardly twice running.
    if (texture.kind === "kinks" || (isNoise && this.suspectsNoise)) return texture;
    this.sawRipples ||= texture.kind !== "smooth" && depth < TELLING_DEPTH;
    this.isCleared = isUrgent && texture.kind === "smooth";
    this.suspectsNoise = isNoise;
    if (isNoise) return undefined;
    this.failures = 0;
    this.wait *= WAIT_GROWTH;
    return undefined;
  }
}
