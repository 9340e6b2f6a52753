import type { Matrix } from "../linalg/matrix";
import { allFinite, maxNorm, type Vector } from "../linalg/vector";
import { Archive, type KnownPoint } from "./archive";
import { assess, FAILED, faultOf, plainEvaluation } from "./assess";
import { rowsOf } from "./chain-rule";
import { InputError } from "./errors";
import {
  type Answer,
  describeFailure,
  type Failure,
  isFailure,
  type Measurement,
  type Outputs,
  type QueryName,
} from "./objective";
import { RUNAWAY_RATIO } from "./outcome";
import { directionsOf, namesOf, OutputOrder } from "./output-names";
import type { Problem } from "./problem";
import type { Recorder, Result } from "./result";
import type { Evaluation } from "./search";
import type { Settings } from "./settings";
import { countOutputs, type OutputCounts } from "./task";
import { Space } from "./space";

/** A feasible value this far below the start's scale is taken as a sign of no minimum. */
const UNBOUNDED_RATIO = 1e100;
/** Calls that ask not to be charged may stretch the budget this many times, and no further. */
const UNCHARGED_ALLOWANCE = 100;

const RANDOM_NOISE = "The function is noisy: one point gave two different values.";
const NOISY_FRONT = `${RANDOM_NOISE} The front is made of single draws, so it looks better than it is.`;

/** Judges and counts every reply of the user's functions, and keeps them in the archive. */
export class Gate {
  readonly space: Space;
  readonly archive = new Archive();
  readonly order = new OutputOrder();
  evaluations = 0;
  failures = 0;
  /** Failed evaluations since the last that gave a value. */
  failureStreak = 0;
  firstFailure: Failure | undefined;
  readonly calls: Result["calls"] = {};
  readonly notes: string[] = [];
  outputs: OutputCounts | undefined;
  /** Whether each of several objectives is maximized. */
  directions: boolean[] | undefined;
  /** Set by a reply that ends the run. */
  verdict: "target" | "unbounded" | "broken" | undefined;
  private allowed: number;
  private floor = -Infinity;
  private sign: number;
  private readonly goal: number;
  /** Whether a bare finite number needs no further look. */
  private plain = false;
  /** A logarithm does not give its value back to the last bit, so inherited points keep theirs. */
  private readonly inherited = new WeakMap<Evaluation, number[]>();

  constructor(
    readonly problem: Problem,
    private readonly settings: Settings,
    private readonly recorder?: Recorder,
  ) {
    this.space = new Space(problem);
    this.allowed = settings.budget;
    this.sign = problem.maximize ? -1 : 1;
    this.goal = settings.target === null ? -Infinity : this.sign * settings.target;
  }

  get remaining(): number {
    return this.allowed - this.evaluations;
  }

  get best(): Evaluation {
    return this.archive.best?.evaluation ?? FAILED;
  }

  /** The point that the function was called with. */
  pointOf({ x, evaluation }: KnownPoint): number[] {
    return this.inherited.get(evaluation) ?? this.space.toUser(x);
  }

  /** Counts an evaluation that an earlier search paid for. */
  inherit(point: number[], measurement: Measurement): void {
    this.archive.keepAll();
    const evaluation = this.accept(this.space.toSolver(point), measurement);
    if (this.space.logarithms.length > 0) this.inherited.set(evaluation, point);
  }

  /** A solver's value with the user's sign. */
  shown(f: number): number {
    return this.sign * f + 0;
  }

  note(text: string): void {
    if (this.notes.includes(text)) return;
    this.notes.push(text);
    this.recorder?.note?.(text);
  }

  /** Takes the objective's reply for the repaired point x. */
  accept(x: Vector, measurement: Measurement): Evaluation {
    if (this.plain && typeof measurement === "number" && Number.isFinite(measurement)) {
      return this.count(x, measurement, plainEvaluation(this.sign * measurement));
    }
    if (isFailure(measurement)) return this.count(x, measurement, FAILED, measurement);
    const outputs = typeof measurement === "number" ? { value: measurement } : measurement;
    if (outputs.value === undefined && outputs.residuals === undefined) {
      return this.acceptConstraints(x, outputs, "barred");
    }
    if (outputs.uncharged && this.allowed < UNCHARGED_ALLOWANCE * this.settings.budget) {
      this.allowed++;
    }
    const fault = Number.isNaN(outputs.value)
      ? undefined
      : (this.order.align(outputs) ?? faultOf(outputs, this.outputs));
    if (fault) return this.count(x, measurement, FAILED, fault);
    if (!this.outputs) this.learnDirections(outputs);
    const evaluation = this.assess(x, outputs);
    if (evaluation.failed) return this.count(x, measurement, evaluation);
    if (!Number.isFinite(evaluation.f)) {
      if (evaluation.f === -Infinity && evaluation.feasible) this.verdict = "unbounded";
      const failure = `The value is ${this.shown(evaluation.f)}`;
      return this.count(x, measurement, FAILED, { failure });
    }
    if (!this.outputs) this.learnOutputs(evaluation);
    return this.count(x, measurement, evaluation);
  }

  /** Takes constraint values that came without a call of the objective. */
  acceptConstraints(
    x: Vector,
    reply: Outputs | Failure,
    name: "constraints" | "barred",
  ): Evaluation {
    this.calls.constraints = (this.calls.constraints ?? 0) + 1;
    const isFaulty = isFailure(reply) || this.order.align(reply) || faultOf(reply);
    this.recorder?.aside?.(name, this.space.toUser(x), reply);
    if (isFaulty) return FAILED;
    return { ...this.assess(x, reply), f: Infinity, smooth: Infinity };
  }

  /** Takes a derivative or a prox, and gives its rows in the solver's variables and sign. */
  acceptAnswer(name: QueryName, x: Vector, answer: Answer): Matrix | undefined {
    this.calls[name] = (this.calls[name] ?? 0) + 1;
    this.recorder?.aside?.(name, this.space.toUser(x), answer);
    if (isFailure(answer)) {
      const opening = `The problem's \`${name}\` failed: `;
      if (!this.notes.some((note) => note.startsWith(opening))) {
        this.note(opening + describeFailure(answer));
      }
      return undefined;
    }
    const width = this.problem.names.length;
    const height = name === "hessian" ? width : name === "jacobian" ? this.outputs?.residuals : 1;
    const sign = name === "jacobian" || name === "prox" ? 1 : this.sign;
    const rows = rowsOf(this.space, { name, x, numbers: answer, height: height ?? 0, width }, sign);
    return rows.every(allFinite) ? rows : undefined;
  }

  private assess(x: Vector, outputs: Outputs): Evaluation {
    const { problem, settings, directions } = this;
    return assess(problem, this.space.toUser(x), outputs, settings.equalityTolerance, directions);
  }

  private learnDirections({ objectives }: Outputs): void {
    const { problem, settings } = this;
    if (!objectives && problem.maximizeEach) {
      throw new InputError(
        "maximize is given for several objectives, but the function returns one value. " +
          "Return `objectives`, or make maximize true or false.",
      );
    }
    if (objectives && settings.target !== null) {
      throw new InputError("A target cannot be used with several objectives. Remove it.");
    }
    const names = objectives && namesOf("objectives", objectives.length, this.order.names);
    this.directions = names && directionsOf(problem, names);
    this.sign = (this.directions?.[0] ?? problem.maximize) ? -1 : 1;
  }

  private learnOutputs(first: Evaluation): void {
    const { regularizer, cardinality } = this.problem;
    this.outputs = countOutputs(first);
    this.floor = -UNBOUNDED_RATIO * Math.max(1, Math.abs(first.f));
    this.plain = !regularizer && !cardinality && Object.values(this.outputs).every((n) => n === 0);
    const { names } = this.order;
    this.recorder?.outputs?.(this.outputs, Object.keys(names).length > 0 ? names : undefined);
  }

  private count(
    x: Vector,
    measurement: Measurement,
    evaluation: Evaluation,
    failure?: Failure,
  ): Evaluation {
    this.evaluations++;
    if (failure) {
      this.failures++;
      this.failureStreak++;
      this.firstFailure ??= failure;
      // Once there has been a value, reaching the slip does depend on x.
      if (failure.permanent && this.evaluations === 1) this.verdict = "broken";
    } else this.failureStreak = 0;
    const { archive } = this;
    const wasRandom = archive.isRandom;
    if (archive.add(x, evaluation) === archive.best) {
      if (evaluation.feasible && evaluation.f <= this.goal) this.verdict = "target";
      else if (evaluation.feasible && evaluation.f < this.floor) this.verdict = "unbounded";
      // The points around it will have to show whether x has run away.
      if (maxNorm(x) > RUNAWAY_RATIO) archive.keepAll();
    }
    this.recorder?.evaluation({
      x: this.space.toUser(x),
      measurement,
      f: evaluation.failed ? NaN : this.shown(evaluation.f),
      violation: evaluation.violation,
      feasible: evaluation.feasible,
      failure,
    });
    if (archive.isRandom && !wasRandom) {
      this.recorder?.randomNoise?.();
      this.note(this.directions ? NOISY_FRONT : RANDOM_NOISE);
    }
    return evaluation;
  }
}
