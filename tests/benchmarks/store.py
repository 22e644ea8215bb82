"""resuming and the report as one study grows from 500 to 5,000 runs."""

from tests.benchmarks.measure import heading, row, scratch, timed

SWEEP = "sweep", "n=12", "study.name=a", "budget.steps=200", "study.pruner=none", "study.validation_seeds=0"
SEEDS = 5


def main():
    heading("runs", "resume, finished", "resume, one more trial", "report", "store")
    with scratch() as folder:
        for runs in 500, 5000:
            sweep, trials = (*SWEEP, f"study.seeds={SEEDS}"), runs // SEEDS
            timed(*sweep, f"study.trials={trials}", cwd=folder)
            seconds = [timed(*sweep, f"study.trials={trials + more}", "workers=1", cwd=folder) for more in (0, 1)]
            seconds.append(timed("report", "--out", "site", cwd=folder))
            size = sum(path.stat().st_size for path in (folder / "mlruns").rglob("*") if path.is_file())
            row(f"{runs:,}", *(f"{each:.1f} s" for each in seconds), f"{size / 2**20:.0f} MB")
