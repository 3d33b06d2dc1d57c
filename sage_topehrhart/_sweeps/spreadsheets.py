"""
Keep a spreadsheet from taking a text for something else.

It runs a cell that starts with = + - or @, turns 1/2 into a date, and a long integer into floating point.
Among texts that start with a letter, it converts truth values, dates and sums of money, in the language of
its user.
"""

import re

_NATURAL = re.compile(r"0|[1-9][0-9]{0,13}|")
_LETTERS = re.compile(r"[^\W\d_]+")

# In English, French, German, Italian, Spanish, Portuguese, Dutch and Russian.
_VALUES = """
    true false vrai faux wahr falsch vero falso verdadero verdadeiro waar onwaar истина ложь inf infinity nan
"""
# These may be cut down to three letters or more.
_CALENDAR = """
    january february march april may june july august september october november december
    janvier février mars avril mai juin juillet août septembre octobre novembre décembre
    januar jänner februar märz mrz juni juli oktober dezember
    gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre dicembre
    enero febrero abril mayo junio julio septiembre octubre noviembre diciembre
    janeiro fevereiro março maio junho julho setembro outubro novembro dezembro
    januari februari maart mrt mei augustus
    январь февраль март апрель май июнь июль август сентябрь октябрь ноябрь декабрь
    monday tuesday wednesday thursday friday saturday sunday
"""
_WITH_A_NUMBER = {word[:k] for word in _CALENDAR.split() for k in range(3, len(word) + 1)}
_WITH_A_NUMBER |= {"am", "pm", "usd", "eur", "gbp", "chf", "jpy", "cad", "aud", "kr", "fr", "rs", "zł"}


def as_text(cell: str) -> str:
    """Put an apostrophe in front, unless a spreadsheet leaves the cell as it is."""
    return cell if _is_harmless(cell) else "'" + cell


def _is_harmless(cell: str) -> bool:
    if not _LETTERS.match(cell):
        return cell.startswith("[") or _NATURAL.fullmatch(cell) is not None
    lowered = cell.lower().strip()
    if lowered in _VALUES.split():
        return False
    return not (any(map(str.isdigit, cell)) and _WITH_A_NUMBER.issuperset(_LETTERS.findall(lowered)))
