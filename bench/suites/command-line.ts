import { execFileSync } from "node:child_process";
import { readFileSync, statSync } from "node:fs";
import { withWorkspace, type Workspace } from "../command";
import { pythonWith } from "../python";
import { median } from "../statistics";
import type { Suite } from "../suite";
import { printTable } from "../table";

const EVALUATIONS = 100_000;

// The values sink a little with every call, so that Nelder-Mead never stops of its own accord.
// The exit handler stands above the function, as what saves a file below it is not run.
const FILES = {
  "rosenbrock.js": "function f(x = -1.2, y = 1) { return 100 * (y - x * x) ** 2 + (1 - x) ** 2; }",
  "cheap.js": `let calls = 0;
process.on("exit", () => require("fs").writeFileSync(__dirname + "/peak", String(process.resourceUsage().maxRSS)));
function f(x) {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += x[i] * x[i];
  return sum - 1e-3 * ++calls;
}
f.problem = { start: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10] };`,
  "peer.py": `import itertools, time, numpy, scipy.optimize
calls = itertools.count(1)
began = time.perf_counter()
result = scipy.optimize.minimize(lambda x: x.dot(x) - 1e-3 * next(calls), numpy.arange(1.0, 11.0),
    method="Nelder-Mead", options=dict(maxfev=${EVALUATIONS}, maxiter=10**9))
assert result.nfev == ${EVALUATIONS}
print(time.perf_counter() - began)`,
};

function seconds(work: () => unknown): number {
  const began = performance.now();
  work();
  return (performance.now() - began) / 1000;
}

/** The medians of measurements that take turns, so that a busy moment falls on both. */
function inTurns(rounds: number, ours: () => number, theirs: () => number): [number, number] {
  const pairs = Array.from({ length: rounds }, () => [ours(), theirs()]);
  return [median(pairs.map(([a]) => a)), median(pairs.map(([, b]) => b))];
}

function longRun({ nadir }: Workspace, budget: number): void {
  const flags = ["--solver", "nelder-mead", "--budget", `${budget}`, "--log", "log", "--overwrite"];
  const { evaluations, message } = nadir("run", "cheap.js", ...flags);
  if (evaluations !== budget) throw new Error(`The run ended after ${evaluations}: ${message}`);
}

export const suite: Suite = async () => {
  await withWorkspace(FILES, (workspace) => {
    const { path, nadir } = workspace;
    const rows: string[][] = [];
    const add = (
      what: string,
      [ours, theirs]: number[],
      against: string,
      target: string,
    ): unknown =>
      rows.push([
        what,
        ours.toFixed(1),
        against,
        theirs.toFixed(1),
        (ours / theirs).toFixed(2),
        target,
      ]);

    const start = inTurns(
      21,
      () => 1000 * seconds(() => nadir("run", "rosenbrock.js")),
      () => 1000 * seconds(() => execFileSync(process.execPath, ["-e", "0"])),
    );
    add("Start to result on Rosenbrock, ms", start, "node -e 0", "≤ 4");

    const python = pythonWith("scipy");
    if (python) {
      const times = inTurns(
        5,
        () => seconds(() => longRun(workspace, EVALUATIONS)),
        () => Number(execFileSync(python, [path("peer.py")], { encoding: "utf8" })),
      ).map((time) => (1e6 * time) / EVALUATIONS);
      add("µs per evaluation, start and log included", times, "SciPy, without its start", "< 1");
    } else console.log("No Python with SciPy was found, so that row is left out.\n");

    const peaks = [EVALUATIONS, 10 * EVALUATIONS].map((budget) => {
      longRun(workspace, budget);
      return Number(readFileSync(path("peak"), "utf8")) / 1024;
    });
    add("Peak MB at 1,000,000 evaluations", peaks.reverse(), "100,000 evaluations", "flat");
    printTable(["Measure", "Nadir", "Against", "Its figure", "Ratio", "Target"], rows);
    const bytes = statSync(path("log")).size / (10 * EVALUATIONS);
    console.log(`The log takes ${Math.round(bytes)} bytes per evaluation at n = 10.\n`);
  });
};
