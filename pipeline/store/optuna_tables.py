"""What Optuna's API cannot do, done on its tables: reading only what is new, and changing a trial that has ended.

Those tables are private to Optuna. tests/pipeline/test_store.py notices when they change.
"""

import json
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, DateTime, String, bindparam, text

from .codec import Attributes


@dataclass(frozen=True)
class TrialResult:
    """A trial's state and value as Optuna's own tools show them."""

    state: str
    value: float | None = None


def results_naming(winner: int, means: Mapping[int, float], complete: Collection[int]) -> dict[int, TrialResult]:
    """The results under which Optuna's best trial is the winner: one that lost with as high a mean is pruned."""

    def state(number: int) -> str:
        is_complete = number == winner or (number in complete and means[number] < means[winner])
        return "COMPLETE" if is_complete else "PRUNED"

    return {number: TrialResult(state(number), mean) for number, mean in means.items()}


def attributes_of_all(connection: Connection, names: Iterable[str]) -> dict[str, Attributes]:
    """The user attributes with these names, by the name of their study."""
    query = text(
        "SELECT study_name, key, value_json FROM studies JOIN study_user_attributes USING (study_id) "
        "WHERE key IN :names"
    ).bindparams(bindparam("names", expanding=True))
    found: dict[str, Attributes] = {}
    for study, name, value in connection.execute(query, {"names": list(names)}):
        found.setdefault(study, {})[name] = json.loads(value)
    return found


class StudyTables:
    """The rows of one Optuna study.

    Its attributes are added under one lock, so their ids rise in the order in which others come to see them.
    """

    def __init__(self, connection: Connection, name: str) -> None:
        self.id = connection.execute(
            text("SELECT study_id FROM studies WHERE study_name = :name"), {"name": name}
        ).one()[0]
        self._last_attribute = self._last_trial_attribute = -1

    def new_attributes(self, connection: Connection, changing: Iterable[str] = ()) -> Attributes:
        """The user attributes that have been added since the last call, and those that may have changed."""
        query = text(
            "SELECT study_user_attribute_id, key, value_json FROM study_user_attributes "
            "WHERE study_id = :id AND (study_user_attribute_id > :last OR key IN :changing) ORDER BY 1"
        ).bindparams(bindparam("changing", type_=String, expanding=True))
        rows = connection.execute(
            query, {"id": self.id, "last": self._last_attribute, "changing": list(changing)}
        ).all()
        self._last_attribute = max([self._last_attribute, *(row[0] for row in rows)])
        return {name: json.loads(value) for _, name, value in rows}

    def new_trial_attributes(self, connection: Connection) -> dict[int, Attributes]:
        """The same for its trials, by their numbers."""
        query = text(
            "SELECT trial_user_attribute_id, number, key, value_json FROM trial_user_attributes JOIN trials "
            "USING (trial_id) WHERE study_id = :id AND trial_user_attribute_id > :last ORDER BY 1"
        )
        found: dict[int, Attributes] = {}
        for row_id, number, name, value in connection.execute(
            query, {"id": self.id, "last": self._last_trial_attribute}
        ):
            found.setdefault(number, {})[name] = json.loads(value)
            self._last_trial_attribute = row_id
        return found

    def results(self, connection: Connection) -> dict[int, TrialResult]:
        """Those of all its trials, other programs' too."""
        query = text(
            "SELECT number, state, value FROM trials LEFT JOIN trial_values USING (trial_id) WHERE study_id = :id"
        )
        return {
            number: TrialResult(state, value) for number, state, value in connection.execute(query, {"id": self.id})
        }

    def write_result(self, connection: Connection, number: int, result: TrialResult) -> None:
        values = {"trial": self._trial_id(connection, number), "state": result.state, "value": result.value}
        update = text(
            "UPDATE trials SET state = :state, datetime_complete = coalesce(datetime_complete, :now) "
            "WHERE trial_id = :trial"
        ).bindparams(bindparam("now", None if result.state == "RUNNING" else datetime.now(), DateTime))
        connection.execute(update, values)
        connection.execute(text("DELETE FROM trial_values WHERE trial_id = :trial"), values)
        if result.value is not None:
            insert = (
                "INSERT INTO trial_values (trial_id, objective, value, value_type) VALUES (:trial, 0, :value, 'FINITE')"
            )
            connection.execute(text(insert), values)

    def add_attributes(self, connection: Connection, attributes: Attributes) -> None:
        """Add user attributes of the study. One that it has already stays as it is."""
        insert = "INSERT INTO study_user_attributes (study_id, key, value_json) VALUES (:owner, :key, :value)"
        _insert(connection, f"{insert} ON CONFLICT DO NOTHING", self.id, attributes)

    def add_trial_attributes(self, connection: Connection, number: int, attributes: Attributes) -> None:
        insert = "INSERT INTO trial_user_attributes (trial_id, key, value_json) VALUES (:owner, :key, :value)"
        _insert(connection, insert, self._trial_id(connection, number), attributes)

    def replace(
        self, connection: Connection, name: str, attributes: Attributes, trials: Mapping[int, Attributes]
    ) -> None:
        """Give the study another name, and it and its trials other user attributes."""
        for statement in (
            "UPDATE studies SET study_name = :name WHERE study_id = :id",
            "DELETE FROM study_user_attributes WHERE study_id = :id",
            "DELETE FROM trial_user_attributes WHERE trial_id IN (SELECT trial_id FROM trials WHERE study_id = :id)",
        ):
            connection.execute(text(statement), {"id": self.id, "name": name})
        self.add_attributes(connection, attributes)
        for number, of_trial in trials.items():
            self.add_trial_attributes(connection, number, of_trial)

    def _trial_id(self, connection: Connection, number: int) -> Any:
        query = text("SELECT trial_id FROM trials WHERE study_id = :id AND number = :number")
        return connection.execute(query, {"id": self.id, "number": number}).scalar_one()


def copy_tables(connection: Connection, prefix: str) -> None:
    """Copy each table that `StudyTables` changes to a new one, whose name has this prefix."""
    for table in "studies", "study_user_attributes", "trials", "trial_user_attributes", "trial_values":
        connection.execute(text(f"CREATE TABLE {prefix}{table} AS SELECT * FROM {table}"))


def _insert(connection: Connection, statement: str, owner: int, attributes: Attributes) -> None:
    if rows := [{"owner": owner, "key": name, "value": json.dumps(value)} for name, value in attributes.items()]:
        connection.execute(text(statement), rows)
