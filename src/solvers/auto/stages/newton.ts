import type { Search } from "../../../core/search";
import { SMOOTH } from "../../../numerics/texture";
import { differenceNewton } from "../../methods/bfgs/difference-newton";
import { type AutoContext, negligibleGain, sizesOf } from "../context";
import type { Finding } from "../finding";
import { Progress } from "../progress";
import { runStage } from "../stage";
import { modelsAlong } from "./models";

export function* takeNewtonSteps(context: AutoContext, { basis }: Finding): Search<Finding> {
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
  return (check && (yield* runStage(context, check))) ?? SMOOTH;
}
