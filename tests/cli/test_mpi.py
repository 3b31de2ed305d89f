"""patchray-mpi, on one to three ranks of this machine."""
import json
import os
import signal
import subprocess
import unittest
from pathlib import Path

from renders import ENDLESS, RenderTest, moving_square
from support import PATCHRAY, ball

MPIEXEC = os.environ.get("MPIEXEC")
PROGRAM = PATCHRAY + "-mpi"

# Open MPI, kept to shared memory and the loopback interface, for any user and any number of cores. It leaks.
SETTINGS = {"plm": "isolated", "pml": "ob1", "btl": "self,vader", "osc": "sm", "oob_tcp_if_include": "lo",
            "btl_vader_single_copy_mechanism": "none", "rmaps_base_oversubscribe": "1", "mpi_yield_when_idle": "1",
            "hwloc_base_binding_policy": "none", "ras": "^slurm"}
ENVIRONMENT = {**os.environ, **{"OMPI_MCA_" + key: value for key, value in SETTINGS.items()},
               "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1", "ASAN_OPTIONS": "detect_leaks=0"}


def launcher(ranks):
    return [MPIEXEC, "-n", str(ranks), PROGRAM]


def rank_process(launched, rank):
    for children in Path(f"/proc/{launched.pid}/task").glob("*/children"):
        for child in children.read_text().split():
            if f"OMPI_COMM_WORLD_RANK={rank}\0".encode() in Path(f"/proc/{child}/environ").read_bytes():
                return int(child)
    raise LookupError(f"there is no rank {rank}")


@unittest.skipUnless(MPIEXEC, "patchray-mpi is not built")
class Ranks(RenderTest):
    def launch(self, *words, status=0):
        done = subprocess.run(words, cwd=self.folder, env=ENVIRONMENT, stdin=subprocess.DEVNULL, capture_output=True,
                              encoding="utf-8", timeout=300)
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def read(self, name):
        return (self.folder / name).read_bytes()

    def test_any_number_of_ranks_gives_the_bytes_of_one_process(self):
        call = self.call(60, "--noise", 0.005, "--denoise", "--aov", "depth")
        alone, rays = self.image(call), self.rays(call)
        for ranks, threads in [(1, 0), (2, 2), (3, 1)]:
            self.launch(*launcher(ranks), *call, "--threads", str(threads), "-o", f"{ranks}.exr", "--stats", "s.json")
            self.assertEqual(self.read(f"{ranks}.exr"), alone)
            self.assertEqual(json.loads(self.read("s.json"))["rays"], rays)

    def test_figures_of_time_steps(self):
        self.input = self.write("square.msh", moving_square())
        call = self.call(1, "--mode", "figure", "--field", "T", "--warp", "U:auto", "--steps", "all", "--frames", "1:2")
        self.patchray(*call, "-o", "alone.png")
        self.launch(*launcher(2), *call, "-o", "shared.png")
        for frame in ("0001", "0002"):
            self.assertEqual(self.read(f"shared-{frame}.png"), self.read(f"alone-{frame}.png"))

    def test_a_turntable_with_fewer_tiles_than_ranks(self):
        call = self.call(3, "--size", "20x20", "--turntable", 3, "--frames", "1:2")
        self.patchray(*call, "-o", "alone.png")
        self.launch(*launcher(3), *call, "-o", "shared.png")
        for frame in ("0001", "0002"):
            self.assertEqual(self.read(f"shared-{frame}.png"), self.read(f"alone-{frame}.png"))

    def test_time(self):
        self.assertIn("out of time", self.launch(*launcher(2), *self.call(ENDLESS, "--time", 0.2)).stderr)

    def test_a_dead_rank_ends_the_job_and_the_checkpoint_resumes_it(self):
        for victim in (2, 0):
            job = self.start(self.resumable(ENDLESS), launcher(3), env=ENVIRONMENT)
            self.wait_for_progress(job)
            os.kill(rank_process(job, victim), signal.SIGKILL)
            self.assertNotEqual(job.wait(300), 0)
        self.assertEqual(self.names("*.png"), [])
        goal = max(self.saved_samples()) + 3
        self.launch(*launcher(2), *self.resumable(goal, "-o", "resumed.exr"))
        self.assertEqual(self.read("resumed.exr"), self.image(self.call(goal)))
        self.assertEqual(self.rays(self.resumable(goal)), 0)

    def test_a_worker_takes_tiles_and_a_slow_one_holds_up_only_its_own(self):
        job = self.start(self.resumable(ENDLESS, "--threads", 1), launcher(2), env=ENVIRONMENT)
        self.wait_for_progress(job)
        worker, held = rank_process(job, 1), []
        for _ in range(3):  # it may not have asked for its first tile yet
            os.kill(worker, signal.SIGSTOP)
            before = self.next_save(job)
            held = [tile for tile, samples in enumerate(self.next_save(job)) if samples == before[tile]]
            os.kill(worker, signal.SIGCONT)
            if held:
                break
        self.assertTrue(held)
        self.wait_until(lambda: all(self.saved_samples()[tile] > before[tile] for tile in held), job)

    def next_save(self, job):
        before = self.saved_samples()
        self.wait_until(lambda: self.saved_samples() != before, job)
        return self.saved_samples()

    def test_a_fault_is_reported_once(self):
        for arguments, saying, status in [(("--sise",), "did you mean", 2), (("-o", "absent/a.png"), "can't write", 1),
                                          (("-o", "/dev/full"), "No space left", 1)]:
            done = self.launch(*launcher(2), *self.call(2, *arguments), status=status)
            self.assertEqual(done.stderr.count(saying), 1)

    def test_a_rank_that_sees_other_files_stops_the_job(self):
        (self.folder / "elsewhere").mkdir()
        call = self.call(ENDLESS)
        both = [*launcher(1), *call, ":", "-wdir", self.folder / "elsewhere", *launcher(1)[1:], *call]
        self.assertRegex(self.launch(*both, status=1).stderr, "rank 1, on .*: scene.json: can't open")
        self.scene(ball(), name="elsewhere/scene.json")
        self.assertRegex(self.launch(*both, status=1).stderr, "rank 1, on .*another scene")

    def test_other_commands_run_once(self):
        self.assertEqual(self.launch(*launcher(2), "info", self.input).stdout, self.patchray("info", self.input).stdout)


class PlainProgram(unittest.TestCase):
    def test_it_does_not_link_mpi(self):
        libraries = subprocess.run(["ldd", PATCHRAY], capture_output=True, text=True, check=True).stdout
        self.assertIn("libm.so", libraries)
        self.assertNotIn("libmpi", libraries)


if __name__ == "__main__":
    unittest.main()
