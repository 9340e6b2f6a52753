// The constants on which the policy's decisions rest. Those of one method stand beside it.

/** Beyond this many variables, quadratic models take more time than they save in evaluations. */
export const MOST_MODELLED = 100;
/** Dense matrices of this size are the most that a stage may hold. */
export const MOST_DENSE = 1000;
/** The built-in regularizers' subproblems are cheap enough for this many variables. */
export const MOST_SEPARABLE = 300;

/** A stage that asks for this many known points in a row is going round in circles. */
export const MOST_REPEATS = 1000;
/** An infeasible point makes progress by losing this share of its violation. */
export const LEAST_RESTORATION = 1e-3;
/** A variable that is near 0 by chance may have a size this many times too small. */
export const NEAR_ZERO_BY_CHANCE = 100;
/** The check may correct the scales this often, after which they are not what is wrong. */
export const MOST_RESCALINGS = 5;
/** Models that go on from a checked point begin at this share of the first steps. */
export const RESTART_SCALE = 0.01;
/** A fall below this share of f counts as this share, since rounding limits what can be asked. */
export const LEAST_FALL = 1e-3;

/** Gains are compared over spans of this many gradients, of n + 1 evaluations each. */
export const RATE_WINDOW = 2;
/** A gradient's line search leaves all workers but one idle for about this many rounds, which count too. */
export const SERIAL_ROUNDS = 2;
/** Models are slow where a span gains more than this share of what the one before it did. */
export const SLOW_RATE = 0.4;
/** With fewer variables a model's points fix nearly all of its curvature, and BFGS is no faster. */
export const LEAST_FOR_BFGS = 8;
/** A descent has stagnated after this many gradients without gain, and this share of all of them. */
export const STAGNATION_WINDOW = 8;
export const STAGNATION_SHARE = 0.2;
/** The models stop where what they may still miss, a high estimate, is this many negligible gains. */
export const TOLERATED_DOUBT = 10;
