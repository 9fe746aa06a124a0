"""What spreadsheets put in place of a name: a date for a gene such as SEPT2, or an error."""

import re
from collections.abc import Iterable

from ...support.errors import AlgctlError, warn

SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?])|Err:\d+")
DATE_ADVICE = "looks like a date that a spreadsheet made of a gene, such as OCT4 or SEPT2."

# In English and the other languages of western Europe.
_MONTH = (
    "(jan(uary|v)?|ene|gen|feb(ruary)?|f[eé]vr?|mar(ch|s|z)?|mrz|märz?|mrt|apr(il)?|abr|avr|"
    "ma[yig]|mei|june?|july?|aug(ust)?|ago|sep(t|tember)?|set|o[ck]t(ober)?|ott|out|"
    r"nov(ember)?|d[eéi][cz](ember)?)\.?"
)
_YEAR = r"(\d\d|(19|20)\d\d)"
_DAYS = (
    r"(19|20)\d\d[-/.]\d\d?[-/.]\d\d?",
    rf"\d\d?[-/.]\d\d?[-/.]{_YEAR}",
    r"\d\d?/\d\d?",
    rf"\d\d?([-/ ]|\. ?){_MONTH}([-/ ]{_YEAR})?",
    # Not Oct-4, which is how people write the gene.
    rf"{_MONTH}([-/]{_YEAR}| \d\d?(,? {_YEAR})?)",
    r"(\d{4}[年년] ?)?\d\d?[月월] ?\d\d?[日일]",
    # A date that has lost its format is the number of days since 1900.
    r"(3[6-9]|4\d|5[0-4])\d{3}(\.0)?",
)
_DATE = re.compile(
    rf"({'|'.join(_DAYS)})([ T]\d\d?:00(:00(\.0+)?)?( ?AM|Z)?)?",
    re.IGNORECASE,
)


def is_date(text: str) -> bool:
    return _DATE.fullmatch(text) is not None


def warn_of_dates(place: str, names: Iterable[str]) -> None:
    for name in filter(is_date, dict.fromkeys(names)):
        warn(f"{place}: the name {name} {DATE_ADVICE}")


def refuse_errors(place: str, cells: Iterable[str]) -> None:
    for cell in cells:
        if SPREADSHEET_ERROR.fullmatch(cell):
            raise AlgctlError(f"{place}: the spreadsheet shows its error {cell} for a value.")
