import type { Evaluation } from "../../../core/search";
import type { Sqp } from "./sqp";

/** Infeasible iterations crawl once so many have neither lowered f nor left this share of the violation. */
const PATIENCE = 12;
const RESTORED_SHARE = 0.5;

/** Watches a descent that stays outside the feasible set. */
export class CrawlWatch {
  private nearest: Evaluation | undefined;
  /** f's lowest value since the violation last made progress. */
  private lowest = Infinity;
  private idle = 0;

  /** A descent that starts with no Hessian may take `learning` more iterations. */
  constructor(private readonly learning = 0) {}

  get isCrawling(): boolean {
    return this.idle > PATIENCE + this.learning;
  }

  /** Takes in one iteration, and says whether the descent crawls. */
  sees({ centre: { evaluation: now }, merit }: Sqp): boolean {
    const { nearest } = this;
    const isNearer = !nearest || merit.violation(now) < RESTORED_SHARE * merit.violation(nearest);
    if (isNearer) this.nearest = now;
    if (now.feasible || isNearer || now.f < this.lowest) [this.lowest, this.idle] = [now.f, 0];
    this.idle++;
    return this.isCrawling;
  }
}
