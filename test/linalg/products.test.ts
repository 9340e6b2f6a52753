import { describe, expect, test } from "vitest";
import { cholesky, solveCholesky, solveLower } from "../../src/linalg/cholesky";
import { addOuter, identity, multiply, transpose } from "../../src/linalg/matrix";
import { Packed } from "../../src/linalg/packed";
import {
  addProduct,
  addRowProducts,
  addGram,
  solveLowerRows,
  solveUpperRows,
} from "../../src/linalg/packed-products";
import { Random } from "../../src/linalg/random";
import { distance } from "../../src/linalg/vector";

const expectRows = (packed, rows) =>
  expect(distance(packed.data, Packed.of(rows).data)).toBeLessThan(1e-11);

describe.each([
  [1, 1, 1],
  [2, 3, 5],
  [4, 8, 4],
  [7, 6, 13],
  [13, 9, 2],
])("%i × %i, with sums of %i", (rows, columns, inner) => {
  const random = new Random(rows);
  const matrix = (height, width) =>
    Array.from({ length: height }, () => random.normalVector(width));
  const [a, b] = [matrix(rows, inner), matrix(inner, columns)];
  const weights = random.normalVector(inner).map(Math.abs);
  const gram = identity(columns);
  b.forEach((row, k) => addOuter(gram, weights[k], row, row));

  test("tiled products agree with the plain ones", () => {
    const [weighted, plain] = [new Packed(rows, columns), new Packed(rows, columns)];
    addProduct(weighted, Packed.of(a), Packed.of(b), { rows, columns, inner }, weights);
    expectRows(
      weighted,
      multiply(
        a.map((row) => row.map((entry, k) => entry * weights[k])),
        b,
      ),
    );
    addRowProducts(plain, Packed.of(a), Packed.of(transpose(b)), { rows, columns, inner });
    expectRows(plain, multiply(a, b));
    const sum = Packed.of(identity(columns));
    addGram(sum, Packed.of(b), weights);
    expectRows(sum, gram);
  });

  test("so do solutions for several sides", () => {
    const lower = cholesky(gram);
    const sides = matrix(rows, columns);
    const solved = Packed.of(sides);
    solveLowerRows(Packed.of(lower), solved, columns);
    solveUpperRows(Packed.of(lower), solved, columns);
    expectRows(
      solved,
      sides.map((side) => solveCholesky(lower, side)),
    );
    const inverse = Packed.of(identity(columns));
    solveLowerRows(Packed.of(lower), inverse, columns, true);
    expectRows(
      inverse,
      identity(columns).map((axis) => solveLower(lower, axis)),
    );
  });
});
