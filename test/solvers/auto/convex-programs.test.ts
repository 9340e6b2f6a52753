import { expect, test } from "vitest";
import { runSolver } from "../../../bench/trace";
import { Random } from "../../../src/linalg/random";
import { dot } from "../../../src/linalg/vector";
import { auto } from "../../../src/solvers/auto/auto";

const list = (n, at) => Array.from({ length: n }, (_, i) => at(i));
/** Convex, and 0 with no slope at 0. */
const WELLS = [
  { value: (u) => u ** 4 + 0.01 * u * u, slope: (u) => 4 * u ** 3 + 0.02 * u },
  { value: (u) => Math.expm1(u) - u, slope: Math.expm1 },
];

/**
 * A convex program whose optimality conditions hold at a drawn point, where f is 0. That point lies
 * so far from the origin that the start's size overstates the scale.
 */
function program(seed) {
  const random = new Random(seed);
  const n = 2 + random.integer(5);
  const draw = (size = 1) => list(n, () => size * random.normal());
  const [solution, inward, well] = [draw(50), draw(), WELLS[seed % 2]];
  const offsetOf = (x) => x.map((value, i) => value - solution[i]);
  const rows = list(n + 1, (k) => draw(10 ** (-k / n)));
  const walls = list(2, () => {
    const normal = draw();
    const outward = normal.map((entry) => -Math.sign(dot(normal, inward)) * entry);
    return { outward, bend: draw(0.5), multiplier: 10 ** random.uniform(-2, 1) };
  });
  const tilt = list(n, (i) => -walls.reduce((s, wall) => s + wall.multiplier * wall.outward[i], 0));
  return {
    fn: (x) => rows.reduce((s, a) => s + well.value(dot(a, offsetOf(x))), dot(tilt, offsetOf(x))),
    gradient: (x) =>
      tilt.map((t, i) => rows.reduce((s, a) => s + a[i] * well.slope(dot(a, offsetOf(x))), t)),
    constraints: (x) =>
      walls.map(({ outward, bend }) => dot(outward, offsetOf(x)) + dot(bend, offsetOf(x)) ** 2),
    start: solution.map((value) => value + 3 * random.normal()),
  };
}

test.each([
  ["values", false],
  ["a gradient", true],
])("from %s, a convex program is never called converged above its minimum", async (_, isGiven) => {
  const endings = [];
  for (let seed = 0; seed < 150; seed++) {
    const { fn, gradient, ...problem } = program(seed);
    const input = isGiven ? { ...problem, gradient } : problem;
    const { status, f } = await runSolver(auto, fn, input, { budget: 600 });
    if (status === "converged") endings.push({ seed, f });
  }
  expect(endings.length).toBeGreaterThan(140);
  expect(endings.filter(({ f }) => f > 1e-5)).toEqual([]);
});

test("curvature from high up an exponential wall does not slow the rest of the way", async () => {
  const random = new Random(3);
  const rows = list(21, () => [...random.normalVector(20)]);
  const [, { value, slope }] = WELLS;
  const { status, f } = await runSolver(
    auto,
    (x) => rows.reduce((sum, a) => sum + value(dot(a, x)), 0),
    {
      start: list(20, () => 3 * random.normal()),
      gradient: (x) => x.map((_, i) => rows.reduce((sum, a) => sum + a[i] * slope(dot(a, x)), 0)),
      constraints: (x) => x[0] + x[1] ** 2,
    },
    { budget: 800 },
  );
  expect([status, f]).toEqual(["converged", expect.closeTo(0, 6)]);
});
