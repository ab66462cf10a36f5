"""Noticing that a guessed code page is wrong. Nearly any bytes decode in one, but not to plausible text."""

import codecs
import re
from itertools import islice

from analysis.messages import Message, gettext_noop
from fleet.logs.options import CODE_PAGES
from fleet.logs.results import Choice, Question

_MOST_RUNS = 5000
_SAMPLE_BYTES = 1_000_000
_MOST_ODD_SHARE = 0.08
# With the byte after it, which in a two-byte code page may be the second half of a character.
_RUN = re.compile(rb"[\x80-\xff]{1,200}[\x40-\x7e]?")
_ODD = {
    "cp874": re.compile(
        "[ฃฅฦ\u0e3a\u0e4d\u0e4e๏๚๛]"  # out of use
        "|(?<![ก-ฮ])[\u0e31\u0e34-\u0e39\u0e47]"  # a vowel mark on no consonant
        "|(?<![ก-ฮ\u0e31\u0e34-\u0e39])[\u0e48-\u0e4c]"  # a tone mark on nothing
        "|(?<![ก-ฮ\u0e48-\u0e4bา])[ะาำ]"
        "|(?<!ฤ)ๅ|฿[ก-ฮ]|[ก-ฮ]฿"
        "|[เ-ไ](?![ก-ฮเ])"  # a leading vowel that leads nothing
        "|[ก-ฮ]{10}|[ฆฌฎฏฐฑฒฤฬฮ][ก-ฮ]?[ฆฌฎฏฐฑฒฤฬฮ]"
    ),
    # Western accents stand among ASCII letters, two in a row at most.
    "cp1252": re.compile("[^\x00-\x7f\xa0‘’“”«»–—…]{3}|[ƒ‚†‡ˆ‰¤¦¨¬¯¸][^\\s]"),
}
_FEWEST_PAIRED_RUNS = 8
_DOUBT = gettext_noop(
    "The file is read in the %(encoding)s encoding, but some text looks garbled, such as “%(example)s”. "
    "Choose its encoding, or save it again as an Excel workbook (.xlsx) or as CSV UTF-8."
)


def encoding_question(content: bytes, guessed: str) -> Question | None:
    """None if the guess gives plausible text."""
    if guessed not in _ODD:
        return None
    runs = list(dict.fromkeys(found[0] for found in islice(_RUN.finditer(content), _MOST_RUNS)))
    texts = [run.decode(guessed, "replace") for run in runs]
    odd = {text: len(_ODD[guessed].findall(text)) for text in texts}
    garbled = sum(odd.values()) > _MOST_ODD_SHARE * sum(map(len, texts))
    if not garbled and not (guessed == "cp874" and _come_in_pairs(runs, any(odd.values()))):
        return None
    example = max(texts, key=lambda text: (odd[text], len(text)))[:20]
    message = Message("doubtful-encoding", _DOUBT, {"encoding": guessed, "example": example})
    choices = tuple(
        Choice(name, Message(name, label)) for name, label in CODE_PAGES.items() if _decodes(content, name)
    )
    return Question("encoding", message, choices, required=False, assumed=guessed)


def _come_in_pairs(runs: list[bytes], any_odd: bool) -> bool:
    """Two-byte characters can pass for Thai consonants, but half of all Thai words have an odd length."""
    paired = _decodes(b" ".join(runs) + b" ", "gb18030")
    return paired and (any_odd or len(runs) >= _FEWEST_PAIRED_RUNS)


def _decodes(content: bytes, encoding: str) -> bool:
    try:
        codecs.getincrementaldecoder(encoding)().decode(content[:_SAMPLE_BYTES])
    except UnicodeError:
        return False
    return True
