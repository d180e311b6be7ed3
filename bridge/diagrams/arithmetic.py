"""Whole numbers that depend on the state, with one diagram for each binary digit."""

from collections.abc import Iterator, Sequence

from bridge.diagrams.space import Diagram, Space


class Number:
    """Two's complement, lowest digit first. The last digit is the sign, and repeats for ever."""

    def __init__(self, space: Space, digits: Sequence[Diagram]) -> None:
        self.space, self.digits = space, list(digits)
        while len(self.digits) > 1 and self.digits[-1] == self.digits[-2]:
            self.digits.pop()

    @classmethod
    def constant(cls, space: Space, value: int) -> "Number":
        places = range(value.bit_length() + 1)
        return cls(space, [space.true if value >> place & 1 else space.false for place in places])

    @property
    def is_negative(self) -> Diagram:
        return self.digits[-1]

    @property
    def is_nonzero(self) -> Diagram:
        return self.space.any_of(self.digits)

    def equals(self, other: "Number") -> Diagram:
        return self.space.all_of(one.equiv(two) for one, two in self._beside(other))

    def is_below(self, other: "Number") -> Diagram:
        return (self - other).is_negative

    def where(self, test: Diagram, otherwise: "Number") -> "Number":
        """This number in the states of `test`, and the other one elsewhere."""
        return Number(self.space, [test.ite(one, two) for one, two in self._beside(otherwise)])

    def __add__(self, other: "Number") -> "Number":
        return self._sum(other, self.space.false)

    def __sub__(self, other: "Number") -> "Number":
        return self._sum(Number(self.space, [~digit for digit in other.digits]), self.space.true)

    def __neg__(self) -> "Number":
        return Number.constant(self.space, 0) - self

    def __abs__(self) -> "Number":
        return (-self).where(self.is_negative, self)

    def __mul__(self, other: "Number") -> "Number":
        zero = Number.constant(self.space, 0)
        total = (-self).where(other.is_negative, zero)
        for digit in reversed(other.digits[:-1]):
            self.space.tick()
            total = total._doubled(self.space.false) + self.where(digit, zero)
        return total

    def quotient(self, divisor: "Number") -> "Number":
        """Rounded towards zero, as in Java. It means nothing where the divisor is zero."""
        size, rest, digits = abs(divisor), Number.constant(self.space, 0), [self.space.false]
        for digit in reversed(abs(self).digits):
            self.space.tick()
            rest = rest._doubled(digit)
            reduced = rest - size
            digits.insert(0, ~reduced.is_negative)
            rest = rest.where(reduced.is_negative, reduced)
        magnitude = Number(self.space, digits)
        return (-magnitude).where(self.is_negative ^ divisor.is_negative, magnitude)

    def _doubled(self, lowest: Diagram) -> "Number":
        return Number(self.space, [lowest, *self.digits])

    def _sum(self, other: "Number", carry: Diagram) -> "Number":
        digits = []
        for one, two in self._beside(other, spare=1):
            differ = one ^ two
            digits.append(differ ^ carry)
            carry = differ.ite(carry, one)
        return Number(self.space, digits)

    def _beside(self, other: "Number", spare: int = 0) -> Iterator[tuple[Diagram, Diagram]]:
        ours, theirs = self.digits, other.digits
        for place in range(max(len(ours), len(theirs)) + spare):
            yield ours[min(place, len(ours) - 1)], theirs[min(place, len(theirs) - 1)]
