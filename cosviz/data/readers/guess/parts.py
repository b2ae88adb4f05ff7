"""Which of a file's arrays holds the vectors and which the labels, or which of its sheets the table."""

from collections.abc import Iterable
from itertools import groupby, islice
from typing import Any

from cosviz.data.readers.cells import Kind, as_cell, kind_of
from cosviz.data.readers.names import label_rank, says_id, says_vector
from cosviz.data.readers.plan import Alternative, Decision, Plan, Undecided, Unreadable
from cosviz.data.readers.sample import OPAQUE, REAL, SAMPLE_ROWS, Array
from cosviz.data.wording import listed, quoted

_ROWS = Alternative("a vector in each row", "orient", "index")
_COLUMNS = Alternative("a vector in each column", "orient", "columns")


def choose_sheet(sheets: dict[str, Any], given: str | None) -> Decision:
    if given is not None and given not in sheets:
        raise no_such("sheet", given, sheets)
    # A cover sheet has a stray number or two; the first sheet with rows of them is the data.
    merit = {title: len(sheets) > 1 and not given and _merit(sheet) for title, sheet in sheets.items()}
    chosen, *others = sorted(sheets, key=lambda title: (title == given, merit[title]), reverse=True)
    rest = listed(quoted(title) for title in sheets if title != chosen)
    reason = rest and f"Read the sheet {quoted(chosen)} and not {rest}"
    is_close = any(merit[title] == merit[chosen] for title in others)
    return Decision("part", chosen, reason, other_parts("sheet", others), is_close)


def _merit(sheet: Any) -> tuple[bool, int]:
    rows = islice(sheet.iter_rows(max_col=50, max_row=SAMPLE_ROWS, values_only=True), SAMPLE_ROWS)
    kinds = ([kind_of(as_cell(value)) for value in row] for row in rows)
    with_values = sum(row.count(Kind.NUMBER) > 1 or Kind.VECTOR in row for row in kinds)
    return sheet.sheet_state == "visible", min(with_values, 2)


def no_such(kind: str, part: str, names: Iterable[str]) -> Unreadable:
    return Unreadable(f"it has no {kind} {quoted(part)}; the option part takes {listed(map(quoted, names))}")


def other_parts(kind: str, names: Iterable[str]) -> list[Alternative]:
    return [Alternative(f"the {kind} {quoted(name)}", "part", name) for name in names]


def orient_of(plan: Plan) -> Decision:
    """An array has a vector in each row, unless the caller says otherwise."""
    orient = plan.given.orient or "index"
    return Decision("orient", orient, "", [_COLUMNS if orient == "index" else _ROWS])


def choose_arrays(plan: Plan, arrays: dict[str, Array]) -> Plan:
    """Without a `part` in the plan, each array is a vector or a column."""
    given = plan.given
    if not any(array.size for array in arrays.values()):
        raise Unreadable(f"it is empty: {'its arrays hold no values' if arrays else 'it holds no arrays'}")
    alike = len({array.shape for array in arrays.values()}) == 1 < len(arrays)
    are_flat = all(len(array.shape) == 1 and array.dtype.kind in REAL for array in arrays.values())
    if given.part is None and alike and are_flat:
        if not given.orient:
            reason = f"its arrays {listed(map(quoted, arrays), 3)} could each be a vector or a column"
            raise Undecided(reason, _ROWS._replace(meaning="vectors"), _COLUMNS._replace(meaning="columns"))
        return plan.including(orient_of(plan))
    plan = plan.including(_choose_vectors(arrays, given.part), orient_of(plan))
    chosen, shape = plan["part"], arrays[plan["part"]].shape
    rows = shape[-1 if given.orient == "columns" else 0] if len(shape) > 1 else 1
    label = _choose_labels(arrays, chosen, rows, given.label_column)
    if plan["format"] == "mat" and len(shape) == 2 and not (label or given.orient):  # often a vector a column
        if other := _choose_labels(arrays, chosen, shape[1], given.label_column):
            raise Undecided(f"{quoted(other)} has an item for each column, and not each row", _COLUMNS, _ROWS)
        if shape[1] > 4 * shape[0] > 4:
            reason = f"Took the {shape[0]:,} rows of {quoted(chosen)} for vectors of {shape[1]:,} dimensions"
            plan = plan.including(Decision("orient", "index", reason, [_COLUMNS], is_close=True))
    whys = {"O": ": pickled, and pickles are never opened", "V": ": cosviz cannot read such an object"}
    others = sorted((whys.get(arrays[name].dtype.kind, ""), name) for name in arrays.keys() - {chosen, label})
    for why, group in groupby(others, lambda other: other[0]):
        plan = plan.noting(f"Read {quoted(chosen)}, and left out {listed(quoted(n) for _, n in group)}{why}.")
    return plan.including(Decision("label_column", label or "none"))


def _choose_vectors(arrays: dict[str, Array], given: str | None) -> Decision:
    tables = [name for name, array in arrays.items() if len(array.shape) > 1 and array.dtype.kind in REAL]
    tables = [name for name in tables if sum(length > 1 for length in arrays[name].shape) > 1] or tables
    likely = [name for name in tables if says_vector(name.rpartition("/")[2]) == 2]
    sizes = {name: a.size for name, a in arrays.items() if a.dtype.kind in f"V{REAL}"}
    if given is not None:
        if not (likely := [name for name in (given, given.removeprefix("/")) if name in arrays][:1]):
            raise no_such("array", given, arrays)
    elif "train" in tables and {"neighbors", "distances"} & set(tables):  # as ann-benchmarks saves its data
        likely = ["train"]
    elif not likely and len(tables) == 1 and 0 < sizes[tables[0]] < max(sizes.values()):
        # A small table beside something larger, such as a picture's coordinates, is no evidence.
        larger = max(sizes, key=sizes.__getitem__)
        smaller = f"its only table, {quoted(tables[0])}, is smaller than {quoted(larger)}"
        if arrays[larger].dtype == OPAQUE or larger.rpartition("/")[2] == "data":  # a struct; sparse parts
            raise Undecided(f"{smaller}; save the vectors as a plain array", *other_parts("array", tables))
        return Decision("part", tables[0], f"Note that {smaller}", other_parts("array", [larger]), True)
    likely = likely or tables or [name for name in sizes if not sizes[name]][:1]
    if len(likely) > 1:
        raise Undecided(f"{listed(map(quoted, likely))} could be the vectors", *other_parts("array", likely))
    if not likely and (len(arrays) > 1 or OPAQUE in (array.dtype for array in arrays.values())):
        raise Unreadable(f"it holds no plain table, only {listed(map(quoted, arrays))}; see the option part")
    chosen = next(iter(likely or arrays))
    return Decision("part", chosen, "", other_parts("array", (name for name in tables if name != chosen)))


def _choose_labels(arrays: dict[str, Array], chosen: str, rows: int, wanted: str | None) -> str | None:
    columns = (name for name, array in arrays.items() if array.shape in ((rows,), (rows, 1), (1, rows)))
    kinds = {name: arrays[name].dtype.kind for name in columns if name != chosen and not arrays[name].sparse}
    fitting = [name for name, kind in kinds.items() if kind in f"US{REAL}"]
    if wanted not in (*fitting, "none", "#0", None):
        raise Unreadable(f"it has no array {quoted(wanted)} with one label a row, as label_column asks")
    texts = sorted((name for name in fitting if kinds[name] in "US"), key=lambda name: -label_rank(name))
    classes = [name for name in fitting if says_id(name) or name.lower() == "y"]
    return next((name for name in ([wanted] if wanted else texts + classes) if name in fitting), None)
