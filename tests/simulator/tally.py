"""What a run reached, so that an operation that never fires is seen."""

from collections import Counter
from dataclasses import dataclass, field


@dataclass
class Tally:
    done: Counter = field(default_factory=Counter)
    refused: Counter = field(default_factory=Counter)
    # In how many stories each notable state came about.
    states: Counter = field(default_factory=Counter)
    remedies: Counter = field(default_factory=Counter)
    steps: int = 0
    days: int = 0

    def add(self, other):
        for name, count in vars(other).items():
            setattr(self, name, getattr(self, name) + count)

    def missed(self, operations, states):
        untried = [name for name in operations if not self.done[name]]
        return untried + [name for name in states if not self.states[name]]

    def table(self, operations, states):
        lines = [f"{self.steps} steps over {self.days} days", f"{'':48}{'done':>6}{'refused':>9}"]
        lines += [f"{name:48}{self.done[name]:6}{self.refused[name]:9}" for name in operations]
        lines += ["", "Stories that reached:"]
        lines += [f"{name:48}{self.states[name]:6}" for name in states]
        lines += ["", "Findings that the office worked off:"]
        lines += [f"{name:48}{count:6}" for name, count in sorted(self.remedies.items())]
        return "\n".join(lines)
