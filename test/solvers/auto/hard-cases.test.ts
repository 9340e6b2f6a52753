import { describe, expect, test } from "vitest";
import { runSolver } from "../../../bench/trace";
import { Random } from "../../../src/linalg/random";
import { auto } from "../../../src/solvers/auto/auto";
import { runWithWorkers } from "../parallel";

const sum = (x, term) => x.reduce((total, value, i) => total + term(value, i), 0);
const squares = (x) => sum(x, (value) => value * value);
const near = (values, digits) => values.map((value) => expect.closeTo(value, digits));
const solve = (fn, start, settings = {}, bounds?) =>
  runSolver(auto, fn, { start, bounds }, settings);

/** x − 1, reflected in a seeded plane, so that no valley follows a variable. */
function turned(seed, n) {
  const normal = new Random(seed).normalVector(n);
  return (x) => {
    const along = (2 * sum(x, (value, i) => (value - 1) * normal[i])) / squares(normal);
    return [...x].map((value, i) => value - 1 - along * normal[i]);
  };
}

describe("curved kinks", () => {
  test("follows a chain of them to its end", async () => {
    const fn = (x) => Math.abs(1 - x[0]) + 10 * sum(x.slice(1), (v, i) => Math.abs(v - x[i] ** 2));
    expect((await solve(fn, [-0.5, 1, -1, 0.5, 2], { target: 1e-5 })).status).toBe("target");
  });

  test.each([1, 2, 3])("does not stop on the floor of a steep valley (seed %i)", async (seed) => {
    const local = turned(seed, 5);
    const fn = (x) =>
      100 +
      sum(local(x), (v, i) => (i ? 3e3 * Math.abs(v - 0.4 * local(x)[i - 1] ** 2) : Math.abs(v)));
    expect((await solve(fn, [2, -0.5, 0.5, 2, -0.5])).f).toBeLessThan(100.001);
  });
});

describe("noise", () => {
  const valley = (local) => (x) => sum(local(x), (value, i) => 10 ** i * value * value);
  const start = [2, 0.002, -1, 3, 0.5, -0.7];

  test.each([1, 2, 3])("gets below it in a narrow valley (seed %i)", async (seed) => {
    const [truth, random] = [valley(turned(seed, 6)), new Random(seed)];
    const { status, x } = await solve((at) => truth(at) + 0.01 * random.normal(), start);
    expect(status).toBe("converged");
    expect(truth(x)).toBeLessThan(0.01);
  });

  test.each([1, 2, 3])("gets to the last digit of rounded output (seed %i)", async (seed) => {
    const truth = valley(turned(seed, 6));
    expect((await solve((x) => Number((1 + truth(x)).toFixed(2)), start)).f).toBeLessThan(1.015);
  });

  test("gets to the last digit in 20 coupled variables", async () => {
    const local = turned(1, 20);
    const truth = (x) => 1 + sum(local(x), (value, i) => 1.5 ** i * value * value);
    const from = [...new Random(1).normalVector(20)];
    expect((await solve((x) => Number(truth(x).toPrecision(5)), from)).f).toBeLessThan(1.00015);
  });
});

describe("failing regions", () => {
  const total = (x) => sum(x, (value) => value);
  const flat = (x) => (total(x) < 5 ? NaN : squares(x));
  const ball = (x) => (squares(x) > 4 ? NaN : -total(x));
  const corner = (x) => (x[0] + x[1] < 2 || x[1] + x[2] < 2 ? NaN : squares(x) + 2 * x[1]);
  const shallow = (x) => (x[0] - 0.15 * Math.abs(x[1] - x[2]) < 1 ? NaN : squares(x) - 0.2 * x[1]);
  test.each([
    ["a shallow corner", shallow, [3, 1, -2], 0.995, 2000],
    ["a flat edge", flat, [3, 0.01, 2, -1, 4], 5, 600],
    ["a curved edge", ball, [0.5, -1, 0, 0.3], -4, 1000],
    ["a corner", corner, [3, 1, 4], 5, 1000],
  ])("converges on %s", async (_, fn, start, least, budget) => {
    const result = await solve(fn, start, { budget });
    expect(result).toMatchObject({ status: "converged", f: expect.closeTo(least, 6) });
    expect(result.message).toContain("edge");
  });

  test("converges where an edge meets a bound", async () => {
    const result = await solve(flat, [3, 1, 3], { budget: 600 }, [[2, 9], null, null]);
    expect(result).toMatchObject({ status: "converged", x: near([2, 1.5, 1.5], 3) });
  });

  test("follows an edge under noise", async () => {
    const random = new Random(1);
    const fn = (x) => flat(x) + 1e-5 * random.normal();
    expect((await solve(fn, [3, 1, 2, -1, 4], { budget: 600 })).f).toBeLessThan(5.001);
  });

  test("shares the search for an edge between workers", async () => {
    const { result } = await runWithWorkers(auto, flat, { start: [3, 1, 2, -1, 4] }, 4);
    expect(result).toMatchObject({ status: "converged", f: expect.closeTo(5, 6) });
  });

  test("does not take scattered failures for an edge", async () => {
    const fn = (x) =>
      Math.sin(1e9 * total(x)) > 0.9 ? NaN : 1 + sum(x, (v, i) => (v - i) ** 4 + v * v);
    const result = await solve(fn, [3, 1, 2, -1, 4], { budget: 400 });
    expect(result.status).toBe("converged");
    expect(result.message).not.toContain("edge");
  });
});

describe("far from the start", () => {
  test.each([
    ["a line", (t) => t / 1000],
    ["a root", (t) => (1 + t * t) ** 0.25],
    ["a logarithm", (t) => Math.log(1 + t * t)],
  ])("finds a fall along %s unbounded", async (_, fall) => {
    const fn = ([t, ...rest]) => sum(rest, (v) => (v - 1) ** 2) - fall(t);
    expect((await solve(fn, [1, 2, -1, 3], { budget: 300 })).status).toBe("unbounded");
  });

  test("does not call an endless oblique valley converged", async () => {
    const local = turned(1, 3);
    const fn = (x) => squares(local(x).slice(1)) - Math.log(1 + local(x)[0] ** 2);
    expect((await solve(fn, [2, -1, 3])).message).toContain("unbounded");
  });

  test.each([0, 1e-3])("finds units that span 1e14 from a start of %d", async (at) => {
    const [local, units] = [turned(1, 6), [1e7, 1e-7, 1, 1e5, 1e-4, 1e6]];
    const fn = (x) => sum(local(x.map((v, i) => v / units[i])), (v, i) => (1 + 5 * i) * v * v);
    const result = await solve(fn, Array(6).fill(at), { budget: 250 });
    expect(result).toMatchObject({ status: "converged", f: expect.closeTo(0, 8) });
  });

  test("fits a saturating model with unscaled features from zeros", async () => {
    const [random, units] = [new Random(1), [1, 3e3, 0.1, 500]];
    const rows = Array.from({ length: 40 }, () => random.normalVector(4));
    const loss = (u, share) => Math.max(u, 0) + Math.log1p(Math.exp(-Math.abs(u))) - share * u;
    const fn = (x) =>
      sum(rows, (row) =>
        loss(
          sum(x, (v, i) => v * units[i] * row[i]),
          1 / (1 + Math.exp(-sum(row, (v) => v))),
        ),
      );
    const { status, x } = await solve(fn, [0, 0, 0, 0], { budget: 200 });
    expect([status, ...x.map((v, i) => v * units[i])]).toEqual([
      "converged",
      ...near([1, 1, 1, 1], 4),
    ]);
  });

  test("finds a decay rate that has no effect at its start", async () => {
    const times = Array.from({ length: 15 }, (_, k) => 100 * k);
    const fn = ([a, rate, c]) =>
      sum(times, (t) => (a * Math.exp(-rate * t) + c - 5 * Math.exp(-t / 400) - 2) ** 2);
    expect((await solve(fn, [1, 1, 1])).x).toEqual(near([5, 0.0025, 2], 5));
  });
});

describe("kinks with constraints", () => {
  const n = 10;
  const total = (x) => x.reduce((a, b) => a + b);
  const harmonic = total(Array.from({ length: n }, (_, i) => 1 / (i + 1)));
  test.each([
    [
      "a minimax on a plane",
      (x) => Math.max(...x.map((value, i) => (i + 1) * value)),
      { equalities: (x) => total(x) - 1 },
      1 / harmonic,
    ],
    [
      "a largest entry as one constraint",
      (x) => sum(x, (value) => (value - 2) ** 2),
      { constraints: (x) => Math.max(...x) - 1 },
      n,
    ],
  ])("%s", async (_, fn, parts, least) => {
    const problem = { start: Array(n).fill(0), ...parts };
    const { feasible, f } = await runSolver(auto, fn, problem, { budget: 150 * (n + 1) });
    expect([feasible, f]).toEqual([true, expect.closeTo(least, 5)]);
  });
});

test.each([1e10, 999999, Number.MAX_VALUE])(
  "the constant %d marks invalid points",
  async (huge) => {
    const fn = (x) => (sum(x, (value) => value) < 1 ? huge : squares(x));
    const result = await runSolver(auto, fn, { start: [1, 2, 3, 4] }, { budget: 600 });
    expect(result).toMatchObject({ status: "converged", f: expect.closeTo(0.25, 7), failures: 0 });
    expect(result.notes).toEqual([expect.stringContaining("invalid point")]);
  },
);

test("a start on a saddle, where the gradient is 0, is no minimum", async () => {
  const fn = (x) => x[0] * x[1] + squares(x) ** 2 / 8;
  const gradient = (x) => x.map((value, i) => x[1 - i] + (value * squares(x)) / 2);
  expect((await runSolver(auto, fn, { start: [0, 0], gradient })).f).toBeCloseTo(-0.5, 8);
});

test("an integer beside variables on a fine grid does not hold those back", async () => {
  for (let seed = 0; seed < 12; seed++) {
    const random = new Random(seed);
    const goal = random.normalVector(5).with(0, 2.4);
    const rows = Array.from({ length: 5 }, () =>
      random.normalVector(5).map((a, i) => (i ? a : 5 * a)),
    );
    const fn = (x) => squares(rows.map((row) => sum(x, (value, i) => row[i] * (value - goal[i]))));
    const problem = { start: [0, 0, 0, 0, 0], granularity: [1, 0.001, 0.001, 0.001, 0.001] };
    const relaxed = await runSolver(auto, (rest) => fn([2, ...rest]), { start: [0, 0, 0, 0] });
    const { f } = await runSolver(auto, fn, problem, { budget: 400 });
    expect(f, `seed ${seed}`).toBeLessThan(relaxed.f + 1e-3);
  }
});

test("a spherical valley is not taken for ripples", async () => {
  // Penalty function I of Moré, Garbow and Hillstrom.
  const fn = (x) => 1e-5 * sum(x, (value) => (value - 1) ** 2) + (squares(x) - 0.25) ** 2;
  const { status, f } = await solve(fn, [1, 2, 3, 4, 5, 6, 7, 8, 9, 10], { budget: 1600 });
  expect([status, 1e5 * f]).toEqual(["converged", expect.closeTo(7.08765, 4)]);
});

test("models and quasi-Newton steps stop taking turns once neither gains", async () => {
  const fn = (x) => x[0] ** 2 + sum(x.slice(1, 9), (v) => (x[0] + v + x[9]) ** 2) + x[9] ** 20;
  const { status, f } = await solve(fn, Array(10).fill(0.99), { budget: 1200 });
  expect([status, f]).toEqual(["converged", expect.closeTo(0, 9)]);
});
