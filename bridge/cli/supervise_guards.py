"""What `desbridge supervise` prints when the supervisor takes the form of guards."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from bridge.common.errors.phrases import counted, visible

if TYPE_CHECKING:
    from bridge.tools.supervise import GuardedSupervision

_MOST_GUARDS_SHOWN = 25
_LONGEST_GUARD_SHOWN = 200


def guards_report(
    found: "GuardedSupervision",
    files: Sequence[Path],
    warnings: Sequence[str],
    waters_agrees: bool,
    as_json: bool,
) -> str:
    reason, word = (None, None) if found.exists else found.why_none()
    if not as_json:
        lines = _described(found, files[0]) if found.exists else [f"No supervisor exists: {reason}."]
        lines += ["Waters' compositional synthesis agrees."] if waters_agrees else []
        return "\n".join(map(visible, lines))
    content = {
        "exists": found.exists,
        "reason": reason,
        "word": word,
        "states": found.reachable_states,
        "transitions": found.loop.count_transitions(),
        "reachable_states": found.reachable_states,
        "guards": found.guards,
        "files": [str(file) for file in files],
        "plants": [automaton.name for automaton in found.problem.drawn.plants],
        "requirements": [automaton.name for automaton in found.problem.drawn.requirements],
        "engine": "diagrams",
        "seconds": found.seconds,
        "confirmed_by": ["supremica"] if waters_agrees else [],
        "disagreements": [],
        "warnings": warnings,
    }
    return json.dumps(content, indent=2)


def _described(found: "GuardedSupervision", file: Path) -> list[str]:
    kind, guards = "nonblocking" if found.nonblocking else "safe", found.guards
    lines = [
        f"Wrote {file}: the model with its supremal {kind} supervisor as guards.",
        f"The closed loop has {counted(found.reachable_states, 'reachable state')} "
        f"(diagrams, {found.seconds:.2f} s).",
    ]
    if not guards:
        return [*lines, "No event needs a guard: the supervisor only has to follow the model's requirements."]
    lines.append(
        f"Beyond what the model's requirements forbid, it restricts {counted(len(guards), 'event')}:"
    )
    for event, text in list(guards.items())[:_MOST_GUARDS_SHOWN]:
        short = text if len(text) <= _LONGEST_GUARD_SHOWN else f"{text[:_LONGEST_GUARD_SHOWN]} ..."
        lines.append(f"  {event} is never allowed" if text == "false" else f"  {event} only if {short}")
    if len(guards) > _MOST_GUARDS_SHOWN:
        lines.append(f"  and {len(guards) - _MOST_GUARDS_SHOWN:,} more, which the file and --json show")
    return lines
