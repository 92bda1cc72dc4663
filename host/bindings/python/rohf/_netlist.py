"""Finds the magnet in a user's netlist, and puts in the parts that stand for it."""

import codecs
import re
from dataclasses import dataclass, field
from pathlib import Path

from rohf._core import InputError

_SCALES = dict(
    zip(
        ("meg", "mil", "t", "g", "k", "m", "u", "n", "p", "f"),
        (1e6, 25.4e-6, 1e12, 1e9, 1e3, 1e-3, 1e-6, 1e-9, 1e-12, 1e-15),
        strict=True,
    )
)
_INCLUDE = re.compile(r"""(\.inc\w*|\.lib)\s+("[^"]+"|'[^']+'|[^\s;]+)(.*)""", re.I)
# Analyses and outputs whose results would be lost.
_LEFT_OUT = [
    ".ac",
    ".dc",
    ".disto",
    ".four",
    ".noise",
    ".op",
    ".plot",
    ".pss",
    ".pz",
    ".sens",
    ".sp",
    ".tf",
]
FIXED = 1e-6  # H
_MARK = "'Xmagnet top bottom rohf'"


@dataclass
class Netlist:
    """The lines for ngspice, and what the magnet's line and `.tran` say."""

    lines: list[str] = field(default_factory=list)
    current: float = 0
    fire: float = float("inf")
    end: float = 0
    place: str = ""
    measures: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def _number(word: str, place: str) -> float:
    """As in SPICE, any letters after the scale are a unit, and count for nothing."""
    digits = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
    found = re.fullmatch(rf"({digits})({'|'.join(_SCALES)})?[a-z]*", word)
    if not found:
        raise InputError(f"{place}: '{word}' is not a number, and rohf reads no parameter here")
    return float(found[1]) * _SCALES.get(found[2], 1)


def _text(path: Path) -> str:
    """In any encoding that a table may have."""
    try:
        data = path.read_bytes()
    except OSError as failure:
        raise InputError(f"{path} cannot be read: {failure.strerror}") from None
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif b"\0" in data:
        encodings = ["utf-16-be" if data[::2].count(0) > data[1::2].count(0) else "utf-16-le"]
    else:
        encodings = ["utf-8-sig", "cp1252"]
    for encoding in encodings:
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            continue
    raise InputError(f"{path} is no text in UTF-8, UTF-16 or Windows-1252")


def _plain(line: str) -> str:
    """With no comment, and with `u` for either micro sign. A file's name stays as it is."""
    line = line.strip()
    kept = found.end(2) if (found := _INCLUDE.match(line)) else 0
    rest = re.split(r";|//|(?<![^\s,])\$", line[kept:])[0]
    return (line[:kept] + re.sub("[\u00b5\u03bc]", "u", rest)).strip()


def _cards(path: Path) -> list[tuple[str, str]]:
    """Each line after the title with its place, joined to its continuations, with no comments."""
    cards: list[tuple[str, str]] = []
    for number, line in enumerate(re.split(r"\r\n?|\n", _text(path))[1:], 2):
        text = _plain(line)
        if text.startswith("+") and cards:
            cards[-1] = (cards[-1][0], f"{cards[-1][1]} {text[1:]}")
        elif text and not text.startswith("*"):
            cards.append((f"{path}, line {number}", text))
    return cards


def _magnet_lines(nodes: list[str], current: float) -> list[str]:
    """Section k drops e_k + sum of l_k_j d_j, where d_j is the slope of current j.

    A fixed part of l_k_k keeps ngspice's first matrix regular, in which every source is still 0.
    """
    lines = [f"erohf_terminals rohf_terminals 0 {nodes[0]} {nodes[-1]} 1"]
    sections = range(len(nodes) - 1)
    for k in sections:
        drop = "".join(f"+v(rohf_l_{k}_{j})*v(rohf_d_{j})" for j in sections)
        lines += [
            f"vrohf_i_{k} {nodes[k]} rohf_in_{k} 0",
            f"brohf_{k} rohf_in_{k} {nodes[k + 1]} v=v(rohf_e_{k}){drop}+{FIXED}*v(rohf_d_{k})",
            f"frohf_{k} 0 rohf_d_{k} vrohf_i_{k} 1",
            f"lrohf_{k} rohf_d_{k} 0 1 ic={current!r}",
            f"vrohf_e_{k} rohf_e_{k} 0 external",
            *(f"vrohf_l_{k}_{j} rohf_l_{k}_{j} 0 external" for j in sections),
        ]
    return lines


def _read_magnet(words: list[str], place: str, sections: list[str], netlist: Netlist) -> None:
    nodes = [word for word in words[1:] if "=" not in word][:-1]
    if len(nodes) != len(sections) + 1:
        raise InputError(
            f"{place}: the magnet has {len(nodes)} nodes, and needs {len(sections) + 1}: those "
            f"before, between and after its sections ({', '.join(sections)})"
        )
    for key, _, value in (word.partition("=") for word in words if "=" in word):
        if key not in ("current", "fire"):
            raise InputError(f"{place}: the magnet takes 'current' and 'fire', and not '{key}'")
        setattr(netlist, key, _number(value, place))
    netlist.place = place
    netlist.lines += _magnet_lines(nodes, netlist.current)


def _read_tran(words: list[str], place: str, netlist: Netlist) -> None:
    if netlist.end:
        raise InputError(
            f"{place}: there is a .tran already, and a magnet can live through only one"
        )
    times = [_number(word, place) for word in words[1:] if word != "uic"]
    if len(times) < 2 or times[1] <= 0 or any(times[2:3]):
        raise InputError(f"{place}: .tran needs a step and an end, and must start at 0")
    netlist.end = times[1]


def _pass_on(text: str, words: list[str], place: str, folder: Path, netlist: Netlist) -> None:
    """A line that is not the magnet's."""
    if words[0] in _LEFT_OUT:
        netlist.warnings.append(f"{place}: {words[0]} is left out, since rohf runs .tran.")
        return
    if words[0].startswith(".opt") and "interp" in words:
        raise InputError(f"{place}: the option 'interp' hides ngspice's steps from rohf")
    if words[0] == ".tran":
        _read_tran(words, place, netlist)
    if words[0].startswith(".meas"):
        netlist.measures += words[2:3]
    if found := _INCLUDE.match(text):
        included = (folder / found[2].strip("\"'")).resolve()
        text = f'{found[1]} "{included}"{found[3]}'
    netlist.lines.append(text)


def read_netlist(path: Path, sections: list[str]) -> Netlist:
    """Gear's method comes first, so that the user's own options replace it."""
    netlist = Netlist([f"* {path.name}", ".options method=gear", ".save all"])
    depth, is_control = 0, False
    for place, text in _cards(path):
        words = re.sub(r"\s*=\s*", "=", re.sub(r"\sparams:", " ", text.lower())).split()
        depth += (words[0] == ".subckt") - (words[0] == ".ends")
        if words[0] == ".end":
            break
        if is_control or words[0] == ".control":
            if not is_control:
                netlist.warnings.append(f"{place}: .control is left out, since rohf runs .tran.")
            is_control = words[0] != ".endc"
        elif words[0][0] == "x" and [word for word in words if "=" not in word][-1:] == ["rohf"]:
            if netlist.place or depth:
                raise InputError(f"{place}: there can be one rohf magnet, outside any .subckt")
            _read_magnet(words, place, sections, netlist)
        else:
            _pass_on(text, words, place, path.parent, netlist)
    if not netlist.place:
        raise InputError(f"{path} has no magnet: mark its nodes with a line such as {_MARK}")
    if not netlist.end:
        raise InputError(f"{path} has no .tran line")
    netlist.lines.append(".end")
    return netlist
