import { describe, expect, test } from "vitest";
import { cholesky } from "../../src/linalg/cholesky";
import { addOuter, identity, transposeTimes } from "../../src/linalg/matrix";
import { solveMinimumNorm } from "../../src/linalg/minimum-norm";
import { Packed } from "../../src/linalg/packed";
import { addGram } from "../../src/linalg/packed-products";
import { addRankOne, factorInto } from "../../src/linalg/packed-updates";
import { Random } from "../../src/linalg/random";
import { UpdatedQr } from "../../src/linalg/updated-qr";
import { distance, subtract } from "../../src/linalg/vector";

describe.each([1, 2, 5, 12])("n = %i", (n) => {
  const random = new Random(n);
  const rows = Array.from({ length: n + 2 }, () => random.normalVector(n));

  test("packed products and the packed factor agree with the plain ones", () => {
    const weights = random.normalVector(n + 2).map(Math.abs);
    const [plain, packed] = [identity(n), Packed.of(identity(n))];
    rows.forEach((row, k) => addOuter(plain, weights[k], row, row));
    addGram(packed, Packed.of(rows), weights);
    addOuter(plain, 1, rows[0], rows[0]);
    addRankOne(packed, rows[0], rows[0]);
    expect(distance(packed.data, Packed.of(plain).data)).toBeLessThan(1e-12);
    const lower = new Packed(n, n);
    expect(factorInto(lower, packed, n, 0.5)).toBe(true);
    expect(distance(lower.data, Packed.of(cholesky(plain, 0.5)).data)).toBeLessThan(1e-12);
    expect(factorInto(lower, packed, n, -1.001 * plain[n - 1][n - 1])).toBe(false);
  });

  test("QR factors stay exact while vectors come and go", () => {
    const [factors, vectors] = [new UpdatedQr(n), []];
    for (let change = 0; change < 200; change++) {
      if (vectors.length === n || (vectors.length > 0 && random.integer(3) === 0)) {
        const t = random.integer(vectors.length);
        vectors.splice(t, 1);
        factors.remove(t);
      } else factors.append(vectors[vectors.push(random.normalVector(n)) - 1]);
      if (vectors.length === 0) continue;
      const v = random.normalVector(n);
      const exact = solveMinimumNorm(vectors, v, 1e-14);
      expect(distance(exact, factors.coefficientsOf(v))).toBeLessThan(1e-7);
      const rest = subtract(v, transposeTimes(vectors, exact));
      factors.project(v);
      expect(distance(v, rest)).toBeLessThan(1e-10);
    }
  });
});
