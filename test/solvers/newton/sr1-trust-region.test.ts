import { expect, test } from "vitest";
import { mgh } from "../../../bench/problems/mgh";
import { trace } from "../../../bench/trace";
import { symmetricEigen } from "../../../src/linalg/eigen";
import { copyMatrix, identity, plusIdentity, times } from "../../../src/linalg/matrix";
import { Random } from "../../../src/linalg/random";
import { addScaled, distance, dot, norm, scaled, subtract } from "../../../src/linalg/vector";
import { iterativeStep, sr1TrustRegion } from "../../../src/solvers/papers/newton/sr1-trust-region";
import { updateSr1 } from "../../../src/numerics/quasi-newton";
import { productsBy, truncatedCg } from "../../../src/numerics/trust-region/truncated-cg";
import { drive, randomSymmetric } from "../drive";

const SEEDS = [1, 2, 3, 4, 5, 6];

test.each(SEEDS)("n updates of rank one recover an indefinite Hessian, seed %i", (seed) => {
  const random = new Random(seed);
  const hessian = randomSymmetric(random, 5);
  const b = identity(5);
  for (let k = 0; k < 5; k++) {
    const [before, s] = [copyMatrix(b), random.normalVector(5)];
    expect(updateSr1(b, s, times(hessian, s), 1e-8)).toBe(true);
    expect(distance(times(b, s), times(hessian, s))).toBeLessThan(1e-9);
    const { values } = symmetricEigen(b.map((row, i) => subtract(row, before[i])));
    expect(values.filter((value) => Math.abs(value) > 1e-9)).toHaveLength(1);
  }
  b.forEach((row, i) => expect(distance(row, hessian[i])).toBeLessThan(1e-8));
});

test("an update with nothing to learn is skipped", () => {
  const s = Float64Array.of(1, 2);
  expect(updateSr1(identity(2), s, s, 0)).toBe(false);
});

test.each(SEEDS)("CG's iterates grow, and beat the Cauchy point, seed %i", (seed) => {
  const random = new Random(seed);
  const b = randomSymmetric(random, 6, seed % 2 ? 4 : 0);
  const g = scaled(random.normalVector(6), 1e-4);
  const model = (p) => dot(g, p) + dot(p, times(b, p)) / 2;
  const curvature = dot(g, times(b, g));
  let last = { products: 0, value: 0 };
  for (const radius of [1e-6, 1e-5, 5e-5, 1e-4, 1e-3]) {
    const { step, products } = drive(
      truncatedCg(
        productsBy((v) => times(b, v)),
        g,
        radius,
      ),
    );
    const cauchy = Math.min(radius / norm(g), curvature > 0 ? dot(g, g) / curvature : Infinity);
    expect(norm(step)).toBeLessThan(radius * (1 + 1e-12));
    expect(model(step)).toBeLessThan(model(scaled(g, -cauchy)) * (1 - 1e-12));
    // As the iterates grow in norm, a wider region is left later, and lower.
    expect(products).toBeGreaterThanOrEqual(last.products);
    expect(model(step)).toBeLessThanOrEqual(last.value);
    last = { products, value: model(step) };
  }
});

test.each(SEEDS)("the iterative step is optimal, in the hard case too, seed %i", (seed) => {
  const random = new Random(seed);
  const b = randomSymmetric(random, 5, seed % 3 ? 0 : 5);
  const [least] = symmetricEigen(b).vectors;
  const free = random.normalVector(5);
  for (const g of [free, addScaled(free, -dot(free, least), least)]) {
    for (const radius of [0.1, 30]) {
      const { step, mu } = iterativeStep(b, g, radius);
      const shifted = plusIdentity(b, mu);
      expect(distance(times(shifted, step), scaled(g, -1))).toBeLessThan(1e-7);
      expect(mu).toBeGreaterThanOrEqual(0);
      expect(mu * (radius - norm(step))).toBeCloseTo(0, 7);
      expect(symmetricEigen(shifted).values[0]).toBeGreaterThan(-1e-12);
    }
  }
});

test("a rejected step costs 2n + 1 evaluations and still updates the matrix", async () => {
  const { f, start } = mgh("rosenbrock");
  const { iterations } = await trace(sr1TrustRegion, f, { start });
  expect(iterations[0]).toMatchObject({ step: "rejected", evaluations: 10, stepSize: 0.5 });
  expect(iterations[0].quantities.SR1).toBe("updated");
  iterations.forEach(({ evaluations }, k) => expect(evaluations).toBe(5 * (k + 2)));
});
