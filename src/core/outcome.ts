import { maxNorm } from "../linalg/vector";
import type { Halt } from "./driver";
import { plural } from "./errors";
import type { Gate } from "./gate";
import { describeFailure } from "./objective";
import type { Status } from "./result";
import type { Settings } from "./settings";
import type { Task } from "./task";

export interface Outcome {
  status: Status;
  message: string;
}

/** Beyond this multiple of the start's size, a stopping test alone does not show a minimum. */
export const RUNAWAY_RATIO = 1e15;
/** A point that is farther out by less than this share may be worse by rounding alone. */
const FARTHER = 1e-7;

function unbounded(task: Task): Outcome {
  return {
    status: "unbounded",
    message:
      `The function appears to be unbounded ${task.maximize ? "above" : "below"}. ` +
      "Add bounds or constraints, or check its sign.",
  };
}

export function outcomeOfHalt(halt: Halt, task: Task, settings: Settings): Outcome {
  switch (halt) {
    case "budget":
      return {
        status: halt,
        message: `The budget of ${plural(settings.budget, "evaluation")} is spent.`,
      };
    case "time":
      return { status: halt, message: `The time limit of ${settings.time} s was reached.` };
    case "stopped":
      return { status: halt, message: "The run was stopped." };
    case "target":
      return { status: halt, message: `The target value ${settings.target} was reached.` };
    case "unbounded":
      return unbounded(task);
    case "broken":
      return {
        status: "failed",
        message: "The function has an error that no other point would avoid",
      };
    case "idle":
      return { status: "stalled", message: "The solver finds no new point to evaluate." };
  }
}

/** Holds a claimed outcome against what the gate has seen. */
export function reviewOutcome(claimed: Outcome, gate: Gate, task: Task): Outcome {
  const { status, message } = claimed;
  const { best, firstFailure } = gate;
  const imposed = ["stopped", "time", "failed", "unbounded"].includes(status);
  if (best.failed) {
    if (gate.verdict === "broken" && firstFailure) {
      return { status, message: `${message}: ${describeFailure(firstFailure)}` };
    }
    if (imposed) return claimed;
    if (!firstFailure) {
      const advice = "Give a start at which every hard constraint is ≤ 0.";
      return { status: "infeasible", message: `No feasible point was found. ${advice}` };
    }
    return {
      status: "failed",
      message:
        `No finite value was seen in ${plural(gate.evaluations, "evaluation")}. ` +
        `The first failure: ${describeFailure(firstFailure)}`,
    };
  }
  if (!best.feasible) {
    const least = Number(best.violation.toPrecision(3));
    const finding = `No feasible point was found: the least violation is ${least}.`;
    return imposed || status === "budget"
      ? { status, message: `${message} ${finding}` }
      : {
          status: "infeasible",
          message: `${finding} Check the constraints, or try another start.`,
        };
  }
  if (status === "target" && gate.archive.isRandom) {
    return { status, message: `${message} That was a single draw of a noisy function.` };
  }
  if (status !== "converged" && status !== "stalled" && status !== "infeasible") return claimed;
  if (hasRunAway(gate, task)) return unbounded(task);
  if (gate.failureStreak >= 20 + 4 * task.n) {
    return {
      status: "stalled",
      message: `The last ${gate.failureStreak} evaluations failed, so the search could not go on.`,
    };
  }
  return status === "infeasible" ? { status: "stalled", message } : claimed;
}

/** Whether a variable has grown out of all proportion, and f was never seen to rise beyond it. */
function hasRunAway({ archive, outputs }: Gate, { start, lower, upper, maximize }: Task): boolean {
  const { best } = archive;
  if (!best || (outputs?.residuals && !maximize)) return false;
  const far = RUNAWAY_RATIO * Math.max(1, maxNorm(start));
  return best.x.some((at, i) => {
    if (!(Math.abs(at) > far) || isFinite(at < 0 ? lower[i] : upper[i])) return false;
    const feasible = archive.latest().filter(({ evaluation }) => evaluation.feasible);
    // The side of an endless valley is worse too, but out here far worse than the start was.
    const ceiling = archive.firstFeasibleValue ?? -Infinity;
    return !feasible.some(
      ({ x, evaluation: { f } }) => x[i] / at > 1 + FARTHER && f > best.evaluation.f && f < ceiling,
    );
  });
}
