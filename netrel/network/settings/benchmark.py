"""The figures that a grid is held against."""

from pydantic import Field, field_validator

from netrel.network.settings.section import Positive, Section


class Benchmark(Section):
    name: str | None = Field(default=None, description="What it is called, such as `Target 2030`.")
    saifi: Positive | None = Field(default=None, description="Interruptions a year for the average customer.")
    saidi_min: Positive | None = Field(default=None, description="Minutes a year for the average customer.")
    caidi_min: Positive | None = Field(default=None, description="Minutes an interruption.")

    @field_validator("name", mode="before")
    @classmethod
    def _a_year_is_a_name(cls, name: object) -> object:
        """A sheet and `--set` give 2024 as a number."""
        return str(name) if type(name) is int else name

    @property
    def is_given(self) -> bool:
        return self != Benchmark()
