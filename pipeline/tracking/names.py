"""The names of the tags and totals that kcolor gives its runs in MLflow, and the lengths that MLflow takes."""

MAX_RUN_NAME = 250
MAX_PARAM, MAX_TAG = 6000, 8000
MAX_ARTIFACT_URI = 200  # of a run. PostgreSQL holds to it, and SQLite does not

PARENT = "mlflow.parentRunId"
DESCRIPTION = "mlflow.note.content"
COLOR = "mlflow.runColor"
COMMIT = "mlflow.source.git.commit"

ROLE = "kcolor.role"
KEY = "kcolor.key"  # what a run was created under, so that it is created once
PARENT_KEY = "kcolor.parent_key"  # its parent's KEY, by which it is found if that run is erased
IDENTITY = "kcolor.identity"  # shared by all attempts at one run of an experiment
STUDY = "kcolor.study"  # the name of its study or comparison
COMMAND = "kcolor.command"  # the one that began an experiment
SOLVER = "kcolor.solver"
ERROR = "kcolor.error"
STOPPED_BY = "kcolor.stopped_by"
IMPORTED = "kcolor.imported"  # its id in the store that it was exported from
RERUN_OF = "kcolor.rerun_of"
RESUMED_AT_STEPS = "kcolor.resumed_at_steps"

TRIAL = "kcolor.trial"
TRIAL_STATE = "kcolor.trial_state"
WINNER = "kcolor.winner"
COMPARED = "kcolor.compared"  # whether it counts for the verdict. MLflow's filters have no OR, so a view needs this
SUPERSEDED = "kcolor.superseded"  # its role before another trial won
ARM = "kcolor.arm"
VERDICT = "kcolor.verdict"
PROGRESS = "kcolor.progress"

# A parent run's own bookkeeping. The UI hides the tags that begin with "mlflow.".
WRITTEN = "mlflow.kcolor.written"  # kcolor's texts in its description
PAGE_TIME = "mlflow.kcolor.page_time"  # when its page was made, in milliseconds
FILES_TIME = "mlflow.kcolor.files_time"  # the same for its files, and for the marks on its runs

REPORT, PREVIEWS = "result.md", "previews"  # among a parent run's artifacts

PROOF_OUTCOME = "kcolor.outcome"
LOG_CHECKED = "kcolor.log_checked"

# The fields of a search's `Result` that are logged once, at its end.
RESULT_TOTALS = "seconds", "found_at_steps", "found_at_seconds", "evaluations"
TRIAL_MEAN_SCORE, TRIAL_WON = "trial_mean_score", "trial_won"


def code(name: str) -> str:
    """The tag that holds the hash of the file with this function or class of the user's."""
    return f"kcolor.code.{name}"


def helper(path: str) -> str:
    """The tag that holds the hash of a further file that the user's code imports."""
    return f"kcolor.helper.{path}"


def version(of: str) -> str:
    return f"version.{of}"


def tuned(setting: str) -> str:
    return f"tuned.{setting}"


def good(setting: str) -> str:
    """The tag that holds the good range around a tuned value."""
    return f"good.{setting}"


def usable_run_name(name: str) -> str:
    """The name, cut to MLflow's limit. It loses its middle, since its end tells the jobs of a multirun apart."""
    if len(name) <= MAX_RUN_NAME:
        return name
    half = (MAX_RUN_NAME - 1) // 2
    return f"{name[:half]}…{name[-half:]}"
