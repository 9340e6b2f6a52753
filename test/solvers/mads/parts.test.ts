import { describe, expect, test } from "vitest";
import { resolveProblem } from "../../../src/core/resolve-problem";
import { taskOf } from "../../../src/core/task";
import { Random } from "../../../src/linalg/random";
import { norm, scaled } from "../../../src/linalg/vector";
import { Barrier } from "../../../src/solvers/papers/mads/barrier";
import { magnitudes, Mesh } from "../../../src/solvers/papers/mads/mesh";
import { householderSteps } from "../../../src/solvers/papers/mads/poll";
import { valueAt } from "../../../src/numerics/quadratic";
import { fitQuadratics } from "../../../src/solvers/papers/mads/quadratic";
import { solveQuadraticProgram } from "../../../src/solvers/papers/mads/quadratic-program";

const vector = (...values) => Float64Array.from(values);
const task = (problem) => taskOf(resolveProblem(problem));

describe("the mesh", () => {
  test("failures walk down the ladder, and the mesh size falls as its square", () => {
    const mesh = new Mesh(task({ start: [0] }), vector(1));
    const sizes = [1, 2, 3, 4].map(() => (mesh.refine(), [mesh.pollSize[0], mesh.meshSize[0]]));
    expect(sizes).toEqual([
      [0.5, 0.01],
      [0.2, 0.01],
      [0.1, 0.01],
      [0.05, 0.0001],
    ]);
  });

  test("poll sizes stay on the ladder, as whole multiples of the mesh sizes", () => {
    const random = new Random(1);
    const granularity = [0, 0.05, 1];
    const mesh = new Mesh(task({ start: [0, 0, 0], granularity }), vector(0.3, 7, 0.1));
    expect([...mesh.pollSize]).toEqual([0.2, 5, 1]);
    for (let k = 0; k < 100; k++) {
      if (random.uniform() < 0.5) mesh.refine();
      else mesh.coarsen(random.normalVector(3), 0.1);
      granularity.forEach((unit, i) => {
        expect((mesh.pollSize[i] / (unit || 1)).toExponential(8)).toMatch(/^[125]\.0+e/);
        expect(mesh.pollSize[i] / mesh.meshSize[i] / mesh.ratio(i)).toBeCloseTo(1, 12);
        expect(mesh.meshSize[i]).toBeGreaterThanOrEqual(unit);
      });
    }
  });

  test("equation (3.3) gives the first sizes", () => {
    const bounds = [[0, 30], [1, null], [null, 4], null, null];
    const sizes = magnitudes(task({ start: [1, 6, 4, -70, 0], bounds }));
    expect([...sizes]).toEqual([3, 0.5, 0.4, 7, 1]);
  });

  test("the directions of Figure 2.1", () => {
    const v = vector(Math.sqrt(29) - 2, -5);
    const mesh = new Mesh(task({ start: [0, 0] }), vector(5, 5));
    const steps = householderSteps(mesh, scaled(v, 1 / norm(v)));
    expect(steps).toEqual([vector(2, 5), vector(5, -2)]);
  });

  test("a success that does not move a granular variable leaves its poll size", () => {
    const mesh = new Mesh(task({ start: [0, 0], granularity: [0, 1] }), vector(1, 1));
    mesh.coarsen(vector(1, 0), 0.1);
    expect([...mesh.pollSize]).toEqual([2, 1]);
    mesh.coarsen();
    expect([...mesh.pollSize]).toEqual([5, 2]);
  });

  test("points are the decimals that a user would write", () => {
    const mesh = new Mesh(task({ start: [0, 0], granularity: [0, 0.1] }), vector(0.1, 0.1));
    expect(mesh.pointAt(vector(0.1, 0.1), vector(0.21, 0.21))).toEqual(vector(0.3, 0.3));
  });
});

test("the progressive barrier tells full, partial and no success apart", () => {
  const point = (f, h) => ({ x: vector(f), f, h, outputs: [] });
  const barrier = new Barrier(point(5, 8));
  const outcome = (f, h) => {
    barrier.offer(point(f, h));
    const { success } = barrier;
    barrier.update();
    return [success, barrier.threshold];
  };
  expect(outcome(0, 9)).toEqual(["failure", 8]);
  expect(outcome(6, 8)).toEqual(["failure", 8]);
  expect(outcome(4, 7)).toEqual(["full", 7]);
  expect(outcome(6, 5)).toEqual(["partial", 5]);
  expect(outcome(6.05, 0)).toEqual(["full", 5]);
  expect(barrier.centres.map(({ h }) => h)).toEqual([0, 5]);
  expect(outcome(5, 5)).toEqual(["full", 5]);
  expect(barrier.centres.map(({ h }) => h)).toEqual([5, 0]);
});

describe("quadratic models", () => {
  const f = ([a, b, c]) => 1 + a - 2 * c + a * a + 3 * a * b - c * c;
  const sample = (count, g) => {
    const random = new Random(count);
    const points = Array.from({ length: count }, () => random.normalVector(3));
    return { points, model: fitQuadratics(points, [Float64Array.from(points, g)])[0] };
  };

  test("enough points recover a quadratic", () => {
    expect(valueAt(sample(15, f).model, vector(2, -1, 3))).toBeCloseTo(f([2, -1, 3]), 8);
  });

  test("fewer are interpolated, with no curvature that the values do not call for", () => {
    const { points, model } = sample(7, f);
    for (const point of points) expect(valueAt(model, point)).toBeCloseTo(f(point), 7);
    const { hessian } = sample(7, ([a, b]) => a - b).model;
    expect(Math.max(...hessian.map(norm))).toBeLessThan(1e-8);
  });

  test.each([0, 1])(
    "a linear function is minimized on a disk, with %i equalities",
    (equalities) => {
      const flat = [vector(0, 0), vector(0, 0)];
      const u = solveQuadraticProgram({
        quadratics: [
          { constant: 0, gradient: vector(1, 1), hessian: flat },
          { constant: -0.25, gradient: vector(0, 0), hessian: [vector(2, 0), vector(0, 2)] },
        ],
        equalities,
        lower: vector(-0.3, -1),
        upper: vector(1, 1),
      });
      expect(u[0]).toBe(-0.3);
      expect(u[1]).toBeCloseTo(-0.4, 8);
    },
  );
});
