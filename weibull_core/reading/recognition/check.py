"""Stop at a table that does not look like lifetimes, unless the user says that it is."""

from weibull_core.reading.findings import Choice
from weibull_core.reading.job import Job
from weibull_core.reading.pool import Pool
from weibull_core.reading.recognition import curves, histories, shipments
from weibull_core.reading.recognition.kinds import TableKind
from weibull_core.reading.warranty import signs as warranty

_TITLES = {
    TableKind.WARRANTY: "a warranty table of shipments and returns",
    TableKind.REPAIR_LOG: "a log of repairs to the same systems",
    TableKind.MEASUREMENTS: "repeated measurements of the same units",
    TableKind.SURVIVAL_CURVE: "a survival curve",
}
_NEEDS = {
    TableKind.WARRANTY: (
        "Its names do not say which numbers are the shipments, and which the returns."
    ),
    TableKind.REPAIR_LOG: (
        "The ages at which one system was repaired are not separate lives. "
        "A log is for read_repairs, or the subcommand repairs."
    ),
    TableKind.MEASUREMENTS: (
        "A fit needs one row for each unit: the age at which it failed or passed your limit, "
        "or else its last age, marked as still running."
    ),
    TableKind.SURVIVAL_CURVE: (
        "A fit needs what the curve was made from: each unit's time and status, "
        "or the numbers failed and withdrawn at each time."
    ),
}


def check_table(job: Job, pool: Pool) -> None:
    """This comes before any question about a column, which such a table would make pointless."""
    if warranty.is_declared(job.options) and not warranty.has_dated_units(pool):
        job.layout = "warranty"
        return
    if "renewal" in (job.options.layout, job.options.scheme) or pool.told.get("position"):
        return
    found = shipments.recognise(pool) or curves.recognise(pool) or histories.recognise(pool)
    job.resembles = found
    is_warranty = found is not None and found.kind == TableKind.WARRANTY
    if warranty.is_evident(pool, is_warranty):
        job.layout, job.resembles = "warranty", found if is_warranty else None
        job.findings.assume(f"This is {_TITLES[TableKind.WARRANTY]}.")
        return
    if found is None:
        return
    seems = f"The table seems to be {_TITLES[found.kind]}"
    if job.options.lifetimes:
        job.findings.assume(f"{seems}, but is read as lifetimes of separate units, as you chose.")
    else:
        job.findings.ask(
            f"{seems}. {found.evidence} {_NEEDS[found.kind]}",
            "lifetimes",
            Choice("no, these are lifetimes of separate units", {"lifetimes": True}),
            *([Choice("yes, read it as one", {"layout": "warranty"})] if is_warranty else []),
        )
