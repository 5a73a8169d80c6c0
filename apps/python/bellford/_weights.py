"""Weights that are neither ints nor floats."""

import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Rational
from typing import Any

from ._files import log
from ._frames import is_missing

# The solver adds integers of 128 bits, and the weight of a path must stay below this.
_REACH = 2**126


@dataclass
class Scale:
    """Turns `Decimal`s and `Fraction`s into integers over one denominator, and sums back again."""

    denominator: int = 1
    kind: type = int

    def plain(self, weights: list[Any], vertex_count: int) -> list[Any]:
        """The weights as ints and floats."""
        numbers = [*map(_number, weights)]
        kinds = {type(number) for number in numbers if number != math.inf}
        if not kinds & {Decimal, Fraction}:
            return numbers
        scaled = None if float in kinds else _scaled(numbers, Fraction not in kinds, vertex_count)
        if scaled is None:
            reason = "some are floats" if float in kinds else "exact sums would not fit 128 bits"
            log([f"Decimal and Fraction weights are rounded to floats, because {reason}"])
            return [*map(_finite_float, numbers)]
        self.kind = Fraction if Fraction in kinds else Decimal
        self.denominator, whole = scaled
        return whole

    def restore(self, number: Any) -> Any:
        """A sum of plain weights, in the type that the user gave."""
        if self.kind is Decimal:
            return Decimal(f"{number}E-{len(str(self.denominator)) - 1}")
        return Fraction(number, self.denominator) if self.kind is Fraction else number


def _number(weight: Any) -> int | float | Decimal | Fraction:
    if isinstance(weight, Integral):
        return int(weight)
    if isinstance(weight, Decimal) and weight.is_finite():
        return Decimal(weight)
    if isinstance(weight, Rational):
        return Fraction(int(weight.numerator), int(weight.denominator))
    if is_missing(weight):
        return math.nan
    if isinstance(weight, str | bytes | complex) or not hasattr(weight, "__float__"):
        raise TypeError(f"a weight must be a real number, not {weight!r}")
    return float(weight)


def _finite_float(number: Any) -> float:
    """Infinity would be no edge."""
    if not isinstance(number, float) and math.isinf(number):
        raise ValueError(f"the weight {number} is too large")
    return float(number)


def _scaled(
    numbers: list[Any], is_decimal: bool, vertex_count: int
) -> tuple[int, list[Any]] | None:
    """A common denominator and the numerators, unless their sums could overflow."""
    exponents = {int(each.as_tuple().exponent) for each in numbers if isinstance(each, Decimal)}
    if any(abs(exponent) > 400 for exponent in exponents):
        return None
    ratios = [None if number == math.inf else number.as_integer_ratio() for number in numbers]
    denominator: int = 10 ** -min(0, *exponents) if is_decimal else 1
    for own in {ratio[1] for ratio in ratios if ratio}:
        denominator = math.lcm(denominator, own)
        if denominator > _REACH**2:
            return None
    whole = [ratio[0] * (denominator // ratio[1]) if ratio else math.inf for ratio in ratios]
    heaviest = max(abs(each) for each in whole if each != math.inf)
    return (denominator, whole) if heaviest * vertex_count < _REACH else None
