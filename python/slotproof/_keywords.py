"""What each keyword means, once for all functions that take it."""

import inspect
import textwrap
from collections.abc import Callable
from typing import Any, TypeVar

from ._arguments import Reading

_Function = TypeVar("_Function", bound=Callable[..., Any])

_MEANINGS = {
    "above_load_bound": "try only instances whose optimum is above what the load of the links shows",
    "band": "the number of slots that exist on each link",
    "bands": "also use instances with a band, occupied slots, pins and modes",
    "candidates": "your own routes for pairs of nodes: a file, or a table with a `path` column",
    "capacity": "stop at the first allocation that fits this many slots, or at the proof that none does",
    "columns": "the names of the columns in the network's list of links; the name '-' skips a column",
    "core": "if no clique explains the bound, also look for a few demands that need the bound by themselves",
    "count": "the number of instances",
    "count_from": "the number that your tables give the lowest slot; 0 by default",
    "cross_check": "add the ILP's verdict to each record",
    "csv": "a CSV file that gets one row for each record",
    "demand": "the id of a demand whose route the view of the network shows",
    "demands": "draw this many demands between random pairs of nodes, in place of one demand for each pair",
    "demands_columns": "like `columns`, for the traffic",
    "demands_format": "like `format`, for the traffic",
    "demands_layout": "like `layout`, for the traffic",
    "directed": "give the two directions of a fibre separate spectra",
    "disable": "the pruning rules and the strategies to switch off, which changes the time and never the optimum",
    "errors": "with 'raise', a bad instance raises an error once the others are solved; with 'warn', it gives a "
    "warning, and its result is `None`",
    "force": "overwrite output files that exist already",
    "format": "the format of the file; by default it is detected from the content",
    "formulation": "which integer program the ILP builds",
    "fragment": "first simulate seeded arrivals and departures, which leave about this share of the band taken; under"
    " the objective 'moves', the lightpaths that remain may move",
    "grid_start": "the frequency in THz at which the lowest slot begins; 191.3 by default",
    "guard_slots": "free slots between neighbours on a link",
    "k": "short for `paths`",
    "keep_reachable": "leave out demands that have no path, rather than fail",
    "layout": "how the network's table is laid out",
    "length": "the column or attribute that holds the lengths of links, or 'coordinates'",
    "length_unit": "the unit of the links' lengths",
    "listing": "whether a listed link is a whole fibre or one direction",
    "live": "lightpaths that may move: an earlier result, or a lightpath table as rows, a data frame or a file. "
    "The objective is then 'moves', unless another is given",
    "max_demands": "the most demands in an instance",
    "max_guard_slots": "the widest guard band; 0 for a solver that has none",
    "max_tries": "give up when this many instances in a row fail the filters in `only`",
    "max_width": "widen every fifth instance, so that its demands have up to this many slots",
    "method": "the method; 'auto' is the fastest exact one, and 'ff' and 'lff' are first fit",
    "metric": "whether the shortest path is measured in 'hops' or in 'km'",
    "min_demands": "the fewest demands in an instance",
    "network": "a NetworkX graph, a table of links, a file, 'nsfnet', 'ring:N' or 'line:N'",
    "no_ilp": "run no solver, and use no floating point",
    "node_key": "whether the traffic names nodes by id, by label or by position",
    "objective": "what is minimised",
    "occupied": "slots that are taken: a dict from a link's two nodes, or its id, to a row of booleans; a matrix of "
    "links by slots; a table of link, start and slots; a lightpath table or a result; or a file",
    "only": "keep only instances of these kinds",
    "out": "where to write",
    "paths": "how many shortest paths of each demand the routings 'balanced' and 'choose' consider; 3 by default",
    "proof": "a proof file, which a bound needs if its certificate does not back it",
    "proofs": "make a proof for each bound that its certificate does not back",
    "rates": "rates in Gb/s for random demands, in place of the paper's five",
    "record": "take the record with this index from a dataset's file",
    "resume": "go on with what an earlier run has left in `out`",
    "routing": "'shortest' and 'balanced' fix a route; 'choose' lists a few for the solver, and 'any' allows all paths",
    "scale": "multiply each bit rate by this",
    "seed": "seeds the random choices",
    "shard": "do only part I of N, given as 'I/N' or (I, N); `merge` joins the parts",
    "shift": "the shift of the geometric mean, in seconds",
    "slot_table": "a file or table of gbps and slots, gbps_per_slot or spectral_efficiency, and perhaps reach_km, "
    "first_slot, last_slot and cost",
    "start": "an earlier result or a lightpath table; the search begins from the part of it that is still valid",
    "stats": "also record what each strategy has done, as the result's `stats`",
    "suboptimal": "also stop at a valid allocation above the optimum",
    "symmetric": "count each pair of nodes once, because the traffic states each pair in both directions",
    "threads": "the threads to use; all cores by default",
    "time_limit": "seconds for each instance; `None` is no limit",
    "title": "a title that replaces the instance's name and the cost; an empty title also leaves out the key",
    "traffic": "one of the paper's mixes of 10, 40, 100, 400 and 1,000 Gb/s",
    "unit": "the unit of the traffic's values, such as 'gbps' or 'slots'",
    "value": "what blocking or moving a demand costs",
    "view": "'spectrum' draws links by slots, and 'network' draws the network with each link's load",
    "weights": "a weight for each rate of random demands",
    "width": "the width of the picture, such as '3.5in' or '88mm', or a number of pixels",
    "widths": "the least and the greatest width in slots of random demands",
    "windows": "like `bands`, and also instances with windows, prices and moves",
}


def _section(heading: str, names: list[str]) -> str:
    lines = (textwrap.fill(f"{name}: {_MEANINGS[name]}", 100, subsequent_indent="    ") for name in names)
    return f"\n\n{heading}:\n" + textwrap.indent("\n".join(lines), "    ") if names else ""


def explained(function: _Function) -> _Function:
    """Adds the meaning of each keyword to the function's help."""
    parameters = inspect.signature(function).parameters
    own = [name for name, parameter in parameters.items() if parameter.kind == parameter.KEYWORD_ONLY]
    shared = list(Reading.__annotations__) if "flags" in parameters else []
    sections = _section("Keywords", own) + _section("Keywords for making an instance", shared)
    function.__doc__ = (inspect.getdoc(function) or "") + sections
    return function
