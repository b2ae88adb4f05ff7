"""What the measurements say, in plain sentences."""

from collections.abc import Callable, Iterable
from operator import attrgetter

from cosviz.bounds import BOUNDS
from cosviz.data.wording import counted
from cosviz.measure.pruning import Measurement
from cosviz.search import INDEXES

# Timings vary by about this factor from run to run, so a smaller lead is called level.
CLEAR_LEAD = 1.25
LITTLE_PRUNED = 0.05
FEWEST_ROWS = 50


def verdict(measurements: Iterable[Measurement]) -> str:
    """Which exact index is fastest here, or that brute force is, and why. One that lost rows is out."""
    indexed = [row for row in measurements if row.index != "brute-force"]
    if not (exact := _eligible(indexed)):
        return "No index has been measured" + (" that finds every neighbour." if indexed else " yet.")
    return _no_contest(exact[0]) or " ".join(filter(None, (_in_a_batch(exact), _one_at_a_time(exact))))


def winners(measurements: Iterable[Measurement]) -> dict[str, Measurement]:
    """The fastest index for a "batch" and for "single" queries, where one clearly beats brute force."""
    if not (exact := _eligible(measurements)) or _no_contest(exact[0]):
        return {}
    return {way: max(exact, key=lead) for way, lead in LEADS.items() if max(map(lead, exact)) >= CLEAR_LEAD}


def python_to_use(measurements: Iterable[Measurement]) -> dict[str, str]:
    """The call that builds the verdict's index, for a "batch" and for "single" queries."""
    calls = dict.fromkeys(("batch", "single"), "cosviz.BruteForce(vectors)")
    return calls | {way: fastest.python for way, fastest in winners(measurements).items()}


def python_lines(measurements: Iterable[Measurement]) -> list[str]:
    batch, single = python_to_use(measurements).values()
    if batch == single:
        return [f"index = {batch}"]
    return [f"index = {single}  # for one query at a time", f"index = {batch}  # for batches"]


def fastest_first(measurements: Iterable[Measurement]) -> list[Measurement]:
    """Each index and setting once: with Mult if that was measured, else with its fastest bound."""
    ranked = sorted(measurements, key=lambda row: (row.bound == "mult", row.speedup))
    return sorted({row.contender: row for row in ranked}.values(), key=attrgetter("query_seconds"))


def single_speedup(row: Measurement) -> float:
    return (row.brute_force_single_seconds or 0) / (row.single_seconds or 1)


LEADS: dict[str, Callable[[Measurement], float]] = {"batch": attrgetter("speedup"), "single": single_speedup}


def _eligible(measurements: Iterable[Measurement]) -> list[Measurement]:
    return fastest_first(row for row in measurements if row.index != "brute-force" and row.recall == 1)


def _no_contest(row: Measurement) -> str:
    if row.size < FEWEST_ROWS:
        return f"Use brute force: with fewer than {FEWEST_ROWS} rows, the times are mostly noise."
    if row.k is not None and row.k > row.size / 2:
        return "Use brute force: k asks for most of the rows, so there is little to skip."
    return ""


def _one_at_a_time(exact: list[Measurement]) -> str:
    fastest = max(exact, key=single_speedup)
    if fastest.single_seconds is None or fastest.brute_force_single_seconds is None:
        return ""
    own, brute_force = duration(fastest.single_seconds), duration(fastest.brute_force_single_seconds)
    if single_speedup(fastest) < CLEAR_LEAD:
        return f"One query at a time, nothing clearly beats brute force ({brute_force})."
    return (
        f"One query at a time, {name_of(fastest)} is fastest: {own}, "
        f"{single_speedup(fastest):.1f} times as fast as brute force ({brute_force})."
    )


def _in_a_batch(exact: list[Measurement]) -> str:
    fastest = max(exact, key=lambda row: row.speedup)
    name = name_of(fastest)
    own, brute_force = duration(fastest.query_seconds), duration(fastest.brute_force_seconds)
    if fastest.speedup >= CLEAR_LEAD:
        paid_off = fastest.build_seconds / (fastest.brute_force_seconds - fastest.query_seconds)
        return (
            f"{name} is fastest in a batch: {own} a query, {fastest.speedup:.1f} times as fast as "
            f"brute force ({brute_force}). It {_saving(fastest)}, and has made up for "
            f"its build after about {max(2, int(float(f'{paid_off:.2g}'))):,} queries."
        )
    if fastest.speedup > 1 / CLEAR_LEAD:
        opening = f"Brute force is as fast as any index in a batch: {brute_force} a query"
    else:
        opening = f"Brute force is fastest in a batch: {brute_force} a query"
    most = max(exact, key=lambda row: (not has_every_direction(row), row.pruning_rate))
    return f"{opening}, against {own} for {name}. {_why(most)}"


def has_every_direction(measurement: Measurement) -> bool:
    """With a pivot for each dimension, a projection's bound is the similarity itself, and spares no work."""
    return measurement.index == "projection" and measurement.pivots == measurement.dimension


def _saving(fastest: Measurement) -> str:
    if fastest.index == "quantized":
        return f"rules out {fastest.pruning_rate:.1%} of the rows by their 8-bit copies"
    if fastest.pruning_rate < LITTLE_PRUNED or has_every_direction(fastest):
        return "owes that to its arithmetic rather than to pruning"
    return f"prunes {fastest.pruning_rate:.1%} of the similarities"


def _why(most: Measurement) -> str:
    if has_every_direction(most):
        return "With a pivot for each dimension, its bound costs as much as the similarity."
    if most.pruning_rate < LITTLE_PRUNED:
        return (
            f"At most {most.pruning_rate:.1%} of the similarities are pruned: "
            "the bounds leave almost every row a chance to be among those asked for."
        )
    return (
        f"{name_of(most)} prunes {most.pruning_rate:.1%} of the similarities, but the rest, and "
        "deciding what to skip, cost no less than one matrix product."
    )


def name_of(measurement: Measurement) -> str:
    """Such as "VP-tree with Mult", or "Projection index with 64 pivots"."""
    index, bound = INDEXES[measurement.index].label, measurement.bound
    if bound == "mult" and measurement.leaf_size_given:
        return f"{index} with leaves of {measurement.leaf_size}"
    if bound is not None:
        return f"{index} with {BOUNDS[bound].label if bound in BOUNDS else bound}"
    return f"{index} with {counted(measurement.pivots, 'pivot')}" if measurement.pivots else index


def duration(seconds: float) -> str:
    """Three digits and the unit that suits them."""
    value, unit = (
        (seconds * 1e6, "µs") if seconds < 1e-3 else (seconds * 1e3, "ms") if seconds < 1 else (seconds, "s")
    )
    return f"{value:.{2 if value < 10 else 1 if value < 100 else 0}f} {unit}"


def with_settings(measurement: Measurement) -> str:
    """Such as "VP-tree, leaves of 32"."""
    label, pivots = INDEXES[measurement.index].label, measurement.pivots
    if measurement.leaf_size:
        return f"{label}, leaves of {measurement.leaf_size}"
    return f"{label}, {counted(pivots, 'pivot')}" if pivots else label
