"""Run a generated controller against a simulated plant.

    python examples/run_controller.py PROBLEM.toml CONTROLLER.py [STEPS]

Only `SimulatedPlant` needs desbridge. Put your own plant in its place, and `control` stays as it is.
"""

import random
import runpy
import sys

from bridge.problem import plant_view, read_problem


def control(plant, mask, edit, supervisor, receives="reports"):
    """Yields each event that the sensors pick up, with what is reported for it."""
    while True:
        plant.switch_off(mask.off)
        # There may be no command: the supervisor may be waiting for an uncontrollable event.
        if supervisor.commands:
            # Where there are several, always taking the same one may never get the job done.
            command = random.choice(supervisor.commands)
            plant.enable(command)
            supervisor.send(command)
        event = plant.wait_for_event()
        if event is None:
            return
        mask.observe(event)
        reports = edit.observe(event)
        for news in (event,) if receives == "truth" else reports:
            supervisor.observe(news)
        yield event, reports


class SimulatedPlant:
    """It does at random whatever its model and the last command allow."""

    def __init__(self, problem, steps):
        self.problem, self.model, self.steps = problem, plant_view(problem), steps
        self.state = random.choice(self.model.initial)
        self.enabled = self.unseen = frozenset()

    def switch_off(self, sensors):
        self.unseen = self.problem.unobservable.union(*(self.problem.sensors[each] for each in sensors))

    def enable(self, command):
        self.enabled = command

    def wait_for_event(self):
        """The next event that is seen, which uses up the command. None when the run is over."""
        while self.steps > 0:
            self.steps -= 1
            moves = {self.model.alphabet[label]: to for label, to in self.model.moves(self.state).items()}
            possible = sorted(moves.keys() - (self.problem.controllable - self.enabled))
            if not possible:
                break
            event = random.choice(possible)
            self.state = random.choice(moves[event])
            if event not in self.unseen:
                self.enabled = frozenset()
                return event
        return None


def main(problem_file, controller_file, steps=300):
    random.seed(0)
    plant = SimulatedPlant(read_problem(problem_file), int(steps))
    code = runpy.run_path(controller_file)
    parts = code["Mask"](), code["Edit"](), code["Supervisor"]()
    for event, reports in control(plant, *parts, code.get("RECEIVES", "reports")):
        lie = "" if reports == (event,) else f", reported as {' '.join(reports) or 'nothing'}"
        print(f"{event}{lie}{'  (secret)' if plant.model.is_secret(plant.state) else ''}")


if __name__ == "__main__":
    if len(sys.argv) not in (3, 4):
        sys.exit(__doc__)
    main(*sys.argv[1:])
