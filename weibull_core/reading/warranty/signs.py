"""Whether a table is surely one of shipments and returns, and so is read without a question."""

from weibull_core.data.calendar import NUMBERED
from weibull_core.reading import vocabulary
from weibull_core.reading.options import ReadOptions
from weibull_core.reading.pool import Pool
from weibull_core.reading.recognition.shipments import RETURNED, SHIPPED, recognise
from weibull_core.reading.warranty.labels import period_of

OPTIONS = ("shipped", "shipment", "returns_at", "returns_by", "returns_are", "warranty")


def is_declared(options: ReadOptions) -> bool:
    if options.layout or options.lifetimes:
        return options.layout == "warranty"
    return any(getattr(options, name) for name in OPTIONS)


def has_dated_units(pool: Pool) -> bool:
    """Whether a warranty's length was given for a list of units, with no numbers shipped."""
    options, columns = pool.job.options, pool.profiles.values()
    if options.layout or any(getattr(options, name) for name in OPTIONS if name != "warranty"):
        return False
    has_dates = bool(options.in_service) or sum(each.is_date for each in columns) > 1
    return has_dates and recognise(pool) is None


def is_evident(pool: Pool, resembles: bool) -> bool:
    """By its names. Where the numbers do not look it, as after a slip, the names must be plain."""
    options, columns = pool.job.options, pool.job.table.columns
    if options.layout or options.lifetimes or options.samples or pool.told.keys() - {"group"}:
        return False
    periods = [period for column in columns if (period := period_of(column.heading))]
    texts = [text for column in columns[:3] for text in column.sample[:2]]
    words = {word for text in texts for word in vocabulary.words(text)}
    words = words.union(*(column.words for column in columns))
    if resembles:
        return len(periods) > 1 or bool(words & (SHIPPED | RETURNED))
    is_dated = sum(period.step != NUMBERED for period in periods) > 1
    named = bool(words & SHIPPED) and len(periods) > 1 and 2 * len(periods) >= len(columns)
    return named and (is_dated or len(periods) < len(columns))
