import { rmSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, afterEach, beforeAll, describe, expect, it } from "vitest";
import { CLI, eventually, expectAllEnded, Project, PYTHON } from "./project";
import { Slurm, slurmObstacle } from "./slurm-rig";

const obstacle = slurmObstacle();

/**
 * Each logs its job, pid and point, and past the fifth line waits while `hold` exists. It goes by
 * its own line, as another worker may have added one since.
 */
const FILES = {
  "a.py": `import os, time
def f(x=3, y=4):
    print("working")
    line = f"{os.environ.get('SLURM_JOB_ID')} {os.getpid()} {x} {y}\\n"
    with open("calls", "a") as log: log.write(line)
    while os.path.exists("hold") and line in open("calls").readlines()[5:]: time.sleep(0.02)
    return [x - 1, y - 2] * 1000
${"# Requests and replies are longer than any buffer on their way.\n".repeat(2000)}`,
  "bb.sh": `#!/bin/sh
    line="$SLURM_JOB_ID $$ $(cat "$1")"
    echo "$line" >> calls
    while [ -e hold ] && tail -n +6 calls | grep -qxF "$line"; do sleep 0.05; done
    awk '{ printf "%.17g\\n", ($1 - 1) ^ 2 + ($2 - 2) ^ 2 }' "$1"`,
  "p.txt": "DIMENSION 2\nBB_EXE bb.sh\nX0 ( 3 4 )",
  "a.js": `const fs = require("fs");
    function f(x = 3, y = 4) {
      fs.writeSync(1, "working\\n");
      fs.appendFileSync("calls", process.env.SLURM_JOB_ID + " " + process.pid + "\\n");
      const count = fs.readFileSync("calls", "utf8").split("\\n").length - 1;
      if (count === 2) process.exit(5);
      while (count === 3);
      return Array(1000).fill([x - 1, y - 2]).flat();
    }`,
  hold: "",
};

const settings = ["--solver", "cma-es", "--budget", "20", "--python", PYTHON, "--json"];
const callsOf = (project) =>
  project.lines("calls").map((line) => {
    const [job, pid, ...point] = line.split(" ");
    return { job, pid, point: point.join(" ") };
  });
const resultOf = async ({ done }) => {
  const { stdout, stderr } = await done;
  expect(stdout, stderr).toMatch(/^\{/);
  return JSON.parse(stdout);
};

it("has a Slurm to test on", ({ skip }) => {
  skip(!!obstacle && !process.env.CI, obstacle);
  expect(obstacle).toBeUndefined();
});

describe.skipIf(obstacle)("on a real Slurm", () => {
  let slurm: Slurm;
  beforeAll(() => (slurm = new Slurm()).start(3), 120_000);
  afterEach(() => slurm.clear(), 120_000);
  afterAll(() => slurm.stop(), 60_000);

  const launch = (project, file, ...flags) =>
    project.cli(["run", file, ...settings, "--launcher", "srun -n1", ...flags], slurm.env);
  const queueEmpties = () => eventually(() => expect(slurm.jobs()).toEqual([]));
  const held = (project, count) =>
    eventually(() => {
      const calls = callsOf(project).slice(5);
      expect(calls.length).toBeGreaterThanOrEqual(count);
      return calls;
    });
  const undisturbed = (file, ...flags) => {
    const project = new Project(FILES);
    rmSync(project.path("hold"));
    return resultOf(project.cli(["run", file, ...settings, ...flags]));
  };

  it.each(["a.py", "p.txt"])(
    "runs %s in several jobs, and tries a cancelled one's point again",
    async (file) => {
      const project = new Project(FILES);
      const run = launch(project, file, "--workers", "2", "--option", "population=12");
      const [victim, other] = await held(project, 2);
      expect(slurm.jobs("RUNNING").sort()).toEqual([victim.job, other.job].sort());
      slurm.run("scancel", victim.job);
      await expectAllEnded([victim.pid]);
      rmSync(project.path("hold"));
      const result = await resultOf(run);
      expect(result).toMatchObject({ evaluations: 20, failures: 0 });
      expect(result).toEqual(
        await undisturbed(file, "--workers", "2", "--option", "population=12"),
      );
      expect(callsOf(project).filter(({ point }) => point === victim.point)).toHaveLength(2);
      await queueEmpties();
    },
  );

  it("does not count the queue as evaluation time, and keeps its job through a crash and a hang", async () => {
    const project = new Project(FILES);
    const blocker = slurm.run("sbatch", "--parsable", "-n3", "-o/dev/null", "--wrap", "sleep 600");
    await eventually(() => expect(slurm.jobs("RUNNING")).toEqual([blocker]));
    const launcher = "srun -n1 --unbuffered --quiet";
    const run = project.cli(
      ["run", "a.js", ...settings, "--launcher", launcher, "--timeout", "3"],
      slurm.env,
    );
    await eventually(() => expect(slurm.jobs("PENDING")).toHaveLength(1));
    await sleep(3200);
    slurm.run("scancel", blocker);
    expect(await resultOf(run)).toMatchObject({
      evaluations: 20,
      failures: 2,
      firstFailure: { failure: "The process exited with code 5" },
    });
    expect(new Set(callsOf(project).map(({ job }) => job)).size).toBe(1);
  });

  it.each(["SIGINT", "SIGKILL"] as const)(
    "leaves no job, running or queued, after %s",
    async (signal) => {
      const project = new Project(FILES);
      const run = launch(project, "a.py", "--workers", "5", "--option", "population=12");
      const calls = await held(project, 3);
      await eventually(() => expect(slurm.jobs("PENDING")).toHaveLength(2));
      run.child.kill(signal);
      if (signal === "SIGINT") {
        expect(await resultOf(run)).toMatchObject({ status: "stopped", failures: 0 });
        expect(slurm.jobs("PENDING,RUNNING")).toEqual([]);
      }
      await queueEmpties();
      await expectAllEnded(calls.map(({ pid }) => pid));
    },
  );

  it.each([
    ["a.py", ["--launcher", "srun -n1 --exact"]],
    ["p.txt", []],
  ])("ends cleanly under sbatch at SIGTERM, for a later resume: %s %j", async (file, launcher) => {
    const project = new Project(FILES);
    const flags = ["--workers", "2", "--option", "population=12"];
    const words = [
      process.execPath,
      CLI,
      "run",
      file,
      ...settings,
      ...flags,
      ...launcher,
      "--log",
      "run.nadir.jsonl",
    ];
    project.write(
      "job.sh",
      `#!/bin/sh\nexec ${words.map((word) => `'${word}'`).join(" ")} > result\n`,
    );
    const job = slurm.run(
      "sbatch",
      "--parsable",
      "-n2",
      "-D",
      project.folder,
      project.path("job.sh"),
    );
    await held(project, 2);
    slurm.run("scancel", job);
    await queueEmpties();
    expect(JSON.parse(project.lines("result")[0])).toMatchObject({
      status: "stopped",
      failures: 0,
    });
    rmSync(project.path("hold"));
    const resumed = await resultOf(project.cli(["resume", "run.nadir.jsonl", "--json"], slurm.env));
    expect(resumed).toEqual(await undisturbed(file, ...flags));
    expect(callsOf(project).length).toBeLessThanOrEqual(23);
  });
});
