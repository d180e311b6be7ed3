"""A guard in the names of the model: as a term of a Waters module, and as text."""

from collections.abc import Mapping, Sequence
from functools import reduce

from bridge.diagrams.formulas import Among, Formula
from importers.wmod.terms import Domain, Operation, Reference, Term

# A longer chain of `&` or `|` is halved, because XML readers limit how deep elements may nest.
_LONGEST_CHAIN = 8


def term_of(formula: Formula, domains: Mapping[str, Domain]) -> Term:
    """The constants true and false are 1 and 0."""
    if isinstance(formula, Among):
        domain = domains[formula.name]
        return _within(formula, domain) if domain.is_numeric else _one_of(formula, domain)
    return chained(formula.symbol, [term_of(part, domains) for part in formula.parts])


def chained(symbol: str, terms: Sequence[Term]) -> Term:
    """All the terms joined by `&` or by `|`."""
    if len(terms) > _LONGEST_CHAIN:
        terms = [chained(symbol, terms[: len(terms) // 2]), chained(symbol, terms[len(terms) // 2 :])]
    return (
        reduce(lambda left, right: Operation(symbol, (left, right)), terms) if terms else int(symbol == "&")
    )


def text_of(term: Term, outer: str = "") -> str:
    """A term that `term_of` made. Mixed `&` and `|` get brackets, so that nobody needs their precedence."""
    if isinstance(term, Reference):
        return term.name
    if not isinstance(term, Operation):
        return str(term) if outer else "true" if term else "false"
    text = f" {term.symbol} ".join(text_of(operand, term.symbol) for operand in term.operands)
    return f"({text})" if {outer, term.symbol} == {"&", "|"} else text


def _one_of(literal: Among, domain: Domain) -> Term:
    """Name the values that it may have or those that it may not, whichever are fewer."""
    own, others = (
        [domain.values[place] for places in each.ranges for place in places]
        for each in (literal, literal.negated(len(domain.values)))
    )
    subject = Reference(literal.name, False)
    if others and len(others) < len(own):
        return chained("&", [Operation("!=", (subject, value)) for value in others])
    return chained("|", [Operation("==", (subject, value)) for value in own])


def _within(literal: Among, domain: Domain) -> Term:
    subject, values = Reference(literal.name, True), domain.values
    gaps = literal.negated(len(values)).ranges
    if len(gaps) < len(literal.ranges) and all(len(gap) == 1 for gap in gaps) and gaps:
        return chained("&", [Operation("!=", (subject, values[gap.start])) for gap in gaps])

    def bounds(places: range) -> list[Term]:
        if len(places) == 1:
            return [Operation("==", (subject, values[places.start]))]
        lower = Operation(">=", (subject, values[places.start]))
        upper = Operation("<=", (subject, values[places.stop - 1]))
        return [lower] if places.stop == len(values) else [lower, upper] if places.start else [upper]

    return chained("|", [chained("&", bounds(places)) for places in literal.ranges])
