"""Problems to try the guarantees on."""

from colomoto_algctl.control_equations.reduction import upstream
from colomoto_algctl.guarantees.checker import AttractorProblem
from colomoto_algctl.model.actions import parse_control
from colomoto_algctl.model.regions import parse_region
from colomoto_algctl.question.criterion import Criterion, Duration, Guarantee


def some_levels(rng, network, count):
    return {n: rng.randint(0, network.max_levels[n]) for n in rng.sample(network.nodes, count)}


def problem_of(
    model,
    offered,
    forbidden,
    guarantee="asynchronous",
    duration="permanent",
    start=None,
):
    """`offered` has a control for each switch."""
    region = parse_region(model, forbidden)
    if start is not None:
        start = parse_region(model, start)
    effects = tuple(parse_control(model, control).actions for control in offered)
    criterion = Criterion(Guarantee(guarantee), Duration(duration))
    return AttractorProblem(
        model, upstream(model, region.nodes), effects, region, start, (), criterion
    )
