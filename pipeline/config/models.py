"""The keys of a study and of a range, as pydantic checks and converts them."""

from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from kcolor.model.checks import InputError

from .options import MAX_SEEDS
from .values import boolean, check_keys, whole

Whole = Annotated[int, BeforeValidator(whole), Field(strict=True)]
Switch = Annotated[bool, BeforeValidator(boolean), Field(strict=True)]
Positive = Annotated[float, Field(gt=0, allow_inf_nan=False)]


class Keys(BaseModel):
    """A group of keys in a config."""

    model_config = ConfigDict(frozen=True)

    @classmethod
    def read(cls, key: str, values: object) -> Self:
        """The checked group under `key`. A fault is one message that names its key."""
        required = [name for name, field in cls.model_fields.items() if field.is_required()]
        try:
            return cls(**check_keys(key, values, cls.model_fields, required))
        except ValidationError as error:
            fault = error.errors()[0]
            rule = fault["msg"].replace("Input should", "must").partition(", unable to")[0]
            raise InputError(f"{key}.{fault['loc'][0]} {rule}, got {fault['input']!r}") from error


class StudyKeys(Keys):
    """The group `study` of a sweep. Its defaults are in conf/config.yaml."""

    name: Any
    trials: Annotated[Whole, Field(ge=1, le=1_000_000)]
    seeds: Annotated[Whole, Field(ge=1, le=MAX_SEEDS)]
    validation_seeds: Annotated[Whole, Field(ge=0, le=MAX_SEEDS)]
    effects: Switch
    margin: Annotated[float, Field(ge=0, allow_inf_nan=False)]
    objective: Literal["score", "target", "area"]
    sampler: str
    pruner: Literal["race", "median", "halving", "none"]
    parallel: Annotated[Whole, Field(ge=1, le=1_000_000)]
    pool: Switch
    test_n: Any
    from_neighbor: Switch
    ablations: list[str]
    check_seeds: Annotated[Whole, Field(ge=0, le=MAX_SEEDS)]
    check_seconds: Positive
    storage: Any


class DimensionKeys(Keys):
    """One setting of `space.params`."""

    low: Any = None
    high: Any = None
    log: Switch = False
    step: Any = None
    choices: list[Any] | None = None
    when: dict[str, Any] | None = None
