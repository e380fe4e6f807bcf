"""The words by which column names and status values are recognised."""

import re
import unicodedata
from functools import lru_cache


def words(text: str) -> tuple[str, ...]:
    """Lower-case words without accents. `TimeToFailure` and `time_to_failure` give the same."""
    letters = unicodedata.normalize("NFKD", text[:200])
    letters = "".join(letter for letter in letters if not unicodedata.combining(letter))
    letters = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|(?<=[a-z]{2})(?=[A-Z]\b)", " ", letters)
    return tuple(re.findall(r"[^\W\d_]+|\d+|[#%]", letters.casefold()))


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


UNITS = word_set(
    "h hr hrs hour hours s sec secs second seconds ms min mins minute minutes d day days wk wks "
    "week weeks month months yr yrs year years cycle cycles kcycles kilocycles megacycles rev revs "
    "revolutions km kms kilometer kilometers kilometre kilometres mi mile miles operations "
    "actuations landings starts shots rounds pages stunden betriebsstunden tage zyklen "
    "lastwechsel heures jours horas dias ciclos ore"
)
SHORT_UNITS = word_set("h s d ms min mi rev ore")
MULTIPLES = word_set(
    "hundred hundreds thousand thousands million millions billion billions k kilo of x 100 1000"
)
LIFE = word_set(
    "time times ttf tbf ctf life lives lifetime lifetimes lifespan runtime futime zeit laufzeit "
    "lebensdauer ausfallzeit temps duree tiempo tempo followup tte"
)
AGE = word_set("age ages duration mileage odometer distance usage uptime exposure survival surv")
CALENDAR = word_set("day week month year")
_OF_A_LIFE = word_set(
    "to in on or at f state end exit service test operating operation run running total survival "
    "fatigue surv fu between lower upper"
)
OTHER_TIMES = word_set("repair down downtime ttr mttr lead warranty per rate planned log ln")
STRENGTH = word_set("strength breaking breakdown response")
CONDITIONS = word_set(
    "stress temp temperature degrees deg celsius kelvin volt volts voltage kv load pressure "
    "humidity rh speed rpm hz current dose mpa psi ksi strain thickness length size kg"
)
GROUPS = word_set(
    "group groups subset vendor supplier manufacturer maker batch lot plant site location region "
    "design model type material treatment arm rx sex gender line product variant version fleet "
    "base customer operator side method condition category class cohort population grade gruppe "
    "groupe grupo lieferant"
)
# Ordinary covariates. Unlike the two sets above, they do not make a column the group.
TRAITS = word_set(
    "trt treat drug therapy stage race ethnicity centre center inst institution hospital clinic "
    "country strata stratum block pair litter spool cavity shift level score rating grp male "
    "female smoker smoking cost costs price height width depth diameter mass bmi torque force "
    "power vibration hardness altitude gauge"
)
IDS = word_set("id serial sn no nr number num # index idx obs row rank order vin ref unnamed")
ITEMS = word_set("unit item part specimen sample device component machine engine asset test run")
SYSTEMS = word_set(
    "id serial sn vin unit system machine engine asset equipment vehicle truck bus aircraft "
    "locomotive turbine pump compressor generator computer patient subject specimen maschine "
    "anlage press crane robot elevator tractor loader car train boiler"
)
REMARKS = word_set("remark remarks comment comments note notes description name")

COUNTS = word_set(
    "count counts freq frequency qty quantity anzahl haufigkeit menge cantidad quantite effectif"
)
MAYBE_COUNTS = word_set("n number num no # units weight weights wt wts w")
HOW_MANY = word_set("n number num no nr nb # total")
COUNTED = word_set(
    "of in state group units items parts cases observations devices specimens systems samples case"
)
INSPECTED = word_set("inspected tested examined checked sampled trials total n units")
INSPECTION = word_set("inspection inspections readout readouts inspected check interval period")
LOWER = word_set("lower low lo left start from begin beginning min l xl lb tstart von")
UPPER = word_set("upper high hi right end to stop max r u xr ub tstop until bis")
ENTRY = word_set("entry entered enter truncation truncated trunc tl")
POSITION = word_set("position pos socket station stand slot rig")
IN_SERVICE = word_set(
    "service install installed installation start started commissioned commissioning sale sold "
    "delivery delivered purchase purchased deployed fitted inbetriebnahme"
)
LAST_SEEN = word_set(
    "last cutoff cut as report observed removal removed suspension censor censoring"
)
ENDED = word_set("end ended stop return returned claim repair removal removed replaced event")

STATUS = word_set("status stat state outcome result disposition zustand etat statut estado stato")
CENSOR_CODE = word_set("cens censor censoring censorship cen cnsr c indicator tag flag delta")
MODE = word_set("mode modes cause reason mechanism")
FAILURE = word_set(
    "fail fails failed failure failures exact dead death deaths died event events broken broke "
    "cracked fractured defective uncensored ausfall ausfalle ausgefallen defekt defaillance panne "
    "falla fallo falha guasto"
)
SUSPENSION = word_set(
    "suspended suspension suspensions suspend susp censored survived survivor survivors surviving "
    "unfailed nonfailed nonfailure runout runouts withdrawn zensiert durchlaufer censure censurado "
    "suspendido suspendu"
)
# These mean "still running" on their own, but not in a phrase such as "running hot".
WORKING = word_set(
    "running right alive working operating operational active ok okay good pass passed intact "
    "service censor cens survive survival functioning lauft intakt"
)
WITHDRAWN = word_set("removed removals removal withdrawn withdrawals")
DOUBTFUL = word_set(
    "removed removal replaced replacement retired end ended stopped preventive preventative pm "
    "planned scheduled scrapped sold lost pending terminated"
)
NEGATIONS = word_set("not no non un never without didn didnt nicht kein")

_ALL = (
    (UNITS | LIFE | AGE | STRENGTH | CONDITIONS | GROUPS | IDS | COUNTS | LOWER | UPPER | ENTRY)
    | (STATUS | CENSOR_CODE | MODE | FAILURE | SUSPENSION | INSPECTION | POSITION | IN_SERVICE)
    | {"date"}
)
_PARTS = (
    LIFE | AGE | (UNITS - SHORT_UNITS) | FAILURE | SUSPENSION | STATUS | ENTRY | COUNTS
) | word_set("cens censor mode num fu to obs units start stop end date id")
_ENDINGS = ("time", "times", "days", "months", "hours", "status")
_WHOLE = _ALL | OTHER_TIMES | _PARTS | word_set("overtime daytime holidays")


@lru_cache(maxsize=4096)
def name_words(name: str) -> tuple[str, ...]:
    """The words of a column's name, with those that were run together, as in `survtime`, apart."""
    spaced = " ".join(words(re.sub(r"(?<=[a-z])ID", " ID", name))).replace("follow up", "followup")
    return tuple(part for word in spaced.split() for part in _parted(word))


def _parted(word: str) -> tuple[str, ...]:
    if word in _WHOLE:
        return (word,)
    if parts := _in_parts(word):
        return parts
    if word[0] == "n" and word[1:] in FAILURE | SUSPENSION | {"obs", "units"}:
        return "n", word[1:]
    ending = next(filter(word.endswith, _ENDINGS), "")
    # The whole word stays, since the d of "dtime" is no unit.
    return (word, ending) if ending else (word,)


def _in_parts(word: str) -> tuple[str, ...]:
    if word in _PARTS:
        return (word,)
    for cut in range(len(word) - 2, 1, -1):
        if word[:cut] in _PARTS and len(word) < 30 and (rest := _in_parts(word[cut:])):
            return word[:cut], *rest
    return ()


def is_known(name: str) -> bool:
    """Whether a cell has a word that column names often have."""
    return not _ALL.isdisjoint(words(name))


def time_rank(name: str) -> int:
    """How surely a name stands for the lifetime, from 0 to 3."""
    found = set(name_words(name))
    if found & OTHER_TIMES:
        return 0
    aged = bool(found & (AGE | (UNITS - SHORT_UNITS))) or (bool(found) and found <= {"t", "h"})
    timed = aged or bool(found & LIFE)
    # "Time in service" and "Cycles" are the lifetime. "Charge time" may be a test condition.
    alone = found <= LIFE | UNITS - CALENDAR | MULTIPLES | _OF_A_LIFE and found - _OF_A_LIFE
    if timed and (found & FAILURE or alone):
        return 3
    if timed or _bracketed(name).lower() in UNITS:
        return 2
    return int(bool(found & STRENGTH) or found == {"y"})


def unit_in(name: str) -> str:
    """The unit that a time column's name gives: "thousands of cycles", or what is in brackets."""
    inside = _bracketed(name)
    if inside and not set(words(inside)) <= (LOWER | UPPER) - UNITS:
        return inside
    found = words(name)
    for index, word in enumerate(found):
        if word in UNITS and (word not in SHORT_UNITS or index == len(found) - 1 > 0):
            start = index
            while start and found[start - 1] in MULTIPLES:
                start -= 1
            phrase = " ".join(found[start : index + 1]).removeprefix("of ")
            return f"{phrase} x 1000" if "1000" in found[index:] else phrase
    return ""


def is_unit(cell: str) -> bool:
    """Whether a cell belongs in a row of units."""
    found = set(words(cell))
    bracketed = cell[:1] + cell[-1:] in ("()", "[]")
    return bracketed or found <= UNITS | MULTIPLES | {"c", "v", "kv", "mpa", "pcs", "in", "%", "#"}


def _bracketed(name: str) -> str:
    match = re.search(r"[(\[]([^()\[\]=]{1,30})[)\]]", name)
    return match[1].strip() if match else ""
