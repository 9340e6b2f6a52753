import type { Search } from "../../../core/search";
import { SMOOTH } from "../../../numerics/texture";
import { differenceNewton } from "../../methods/bfgs/difference-newton";
import { type AutoContext, bestOf, hasProgressed, negligibleGain, sizesOf } from "../context";
import type { Finding } from "../finding";
import { Progress } from "../progress";
import { runStage } from "../stage";
import { modelsAlong } from "./models";

export function* takeNewtonSteps(context: AutoContext, { basis }: Finding): Search<Finding> {
  const before = bestOf(context);
  const progress = new Progress(context);
  const handover = {
    sizes: sizesOf(context),
    basis: basis!,
    isNegligible: (decrease: number) => decrease <= negligibleGain(context),
    isOver: () => progress.hasStagnated(),
  };
  const learned = yield* runStage(context, {
    name: "quasi-Newton",
    why: "the models gain too little for each evaluation",
    search: (inner) => differenceNewton(inner, handover),
  });
  const check = learned && modelsAlong(learned, "differences may miss a narrow way down");
  const found = check && (yield* runStage(context, check));
  // Where neither method gains anything that counts, handing back and forth would never end.
  return !found || (found.kind === "slow" && !hasProgressed(context, before)) ? SMOOTH : found;
}
