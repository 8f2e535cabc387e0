"""The entries of `tables` and `figures`, in a user's config or in report/standard.yaml.

Which axes and values exist depends on the options of a sweep, so the planner checks those names.
"""

from collections.abc import Collection, Sequence
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from ptas import InputError
from ptas_bench.plug_ins.option_values import whole
from ptas_bench.plug_ins.yaml_text import with_numerals
from ptas_bench.registry import problem_named, require_known
from ptas_bench.sweep.columns import is_a_value
from ptas_bench.sweep.planning.shorthands import Also, FileName, OneWillDo, Section, Several, as_list

USUAL_VALUES = "mean_deviation", "max_deviation", "optimal", "seconds"
MOST_DIGITS = 15


def _with_problems_in_full(where: dict[str, list[Any]]) -> dict[str, list[Any]]:
    return {
        axis: [problem_named(str(one)).value for one in wanted] if axis == "problem" else wanted
        for axis, wanted in where.items()
    }


def _one_of(kind: str, *names: str) -> BeforeValidator:
    """Its message names the mistake and the nearest choice, which that of pydantic does not."""

    def checked(given: Any) -> Any:
        require_known(kind, str(given), names)
        return given

    return BeforeValidator(checked)


Wanted = Annotated[bool | int | float | str, BeforeValidator(lambda given: with_numerals(given, str))]
Where = Annotated[dict[str, Several[Wanted]], AfterValidator(_with_problems_in_full)]
Names = Annotated[list[str], BeforeValidator(as_list), OneWillDo(), Also({"type": "null"})]
Hue = Annotated[str, BeforeValidator(lambda given: given or ""), Also({"type": "null"})]
Scale = Literal["linear", "log", "excess"]
NamedScale = Annotated[Scale, _one_of("scale", *get_args(Scale))]
Kind = Literal["line", "box", "scatter", "ecdf", "shares"]


class Selection(Section):
    """Which runs are shown."""

    where: Where = {}
    having: Names = []
    broadest: str | None = None
    all_runs: bool = False


class View(Selection):
    name: FileName
    experiment: Several[str] | None = None
    of: Literal["runs", "jobs", "progress"] = "runs"
    bins: Annotated[int, Field(ge=1), BeforeValidator(whole)] | None = None
    pooled: bool = False
    title: str | None = None
    caption: str | None = None

    @property
    def shows_single_runs(self) -> bool:
        return False


class TableView(View):
    rows: Names = ["n"]
    columns: Names = ["algorithm"]
    values: dict[str, str] | Names = list(USUAL_VALUES)
    bold: bool = False
    digits: Annotated[int, Field(ge=0, le=MOST_DIGITS), BeforeValidator(whole)] | None = None

    @property
    def stem(self) -> str:
        return f"tables/{self.name}"

    @property
    def axes(self) -> list[str]:
        return [*self.rows, *self.columns]

    @property
    def measured(self) -> list[str]:
        return list(self.values.values() if isinstance(self.values, dict) else self.values)

    @model_validator(mode="after")
    def _require_rows_and_no_repeats(self) -> Self:
        if not self.rows or not self.values:
            raise InputError(f"{'values' if self.rows else 'rows'} must name at least one column")
        _require_no_repeats(self.axes)
        _require_no_repeats(list(self.values))
        return self


class Overlay(Selection):
    """A second value in the panels of a line plot. It selects its own runs."""

    label: str
    y: str
    hue: Hue = "algorithm"


class FigureView(View):
    kind: Annotated[Kind, _one_of("kind", *get_args(Kind))] = "line"
    x: str
    y: str = "ratio"
    hue: Hue = "algorithm"
    panels: Names = []
    x_scale: NamedScale | None = None
    y_scale: NamedScale | None = None
    share_y: bool = True
    band: Literal["interval", "range", "none"] = "interval"
    grey_out: bool = False
    overlay: Overlay | None = None
    width: Annotated[float, Field(ge=2, le=20)] | None = None

    @property
    def stem(self) -> str:
        return f"figures/{self.name}"

    @property
    def axes(self) -> list[str]:
        """x is among them unless the kind of plot always takes a value there."""
        across = [] if self.kind in ("ecdf", "scatter") else [self.x]
        return list(dict.fromkeys([*across, *filter(None, [self.hue]), *self.panels]))

    @property
    def measured(self) -> list[str]:
        if self.kind in ("ecdf", "scatter"):
            return [self.x] if self.kind == "ecdf" else [self.x, self.y]
        return [self.y, *([self.overlay.y] if self.overlay else [])]

    @property
    def shows_single_runs(self) -> bool:
        return self.kind in ("box", "scatter", "ecdf")

    def has_a_value_as_x(self, axes: Collection[str]) -> bool:
        """Of a line plot, which then has a point for each eps."""
        return self.kind == "line" and self.x not in axes and is_a_value(self.x)

    @model_validator(mode="before")
    @classmethod
    def _take_either_key_as_the_value_of_an_ecdf(cls, given: Any) -> Any:
        if isinstance(given, dict) and given.get("kind") == "ecdf" and not given.get("x"):
            return given | {"x": given.get("y", "ratio")}
        return given

    @model_validator(mode="after")
    def _require_something_to_draw(self) -> Self:
        _require_no_repeats([*dict.fromkeys([self.x, self.hue]), *self.panels])
        if "worst_instance" in (self.x, self.y):
            raise InputError("worst_instance is no number, so it cannot be drawn")
        for name, scale in (self.x, self.x_scale), (self.y, self.y_scale):
            if scale == "excess" and (name.startswith(("std_", "count_")) or "ratio" not in name):
                raise InputError(f"the scale excess is for ratios, and {name} is none")
        if self.overlay and self.kind != "line":
            raise InputError(f"only a line plot has an overlay, and this is of the kind {self.kind}")
        return self


def _require_no_repeats(names: Sequence[str]) -> None:
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(f"{repeated[0]} is named twice")
