"""pyformlang_compare.py A.json B.json LENGTH: whether the words agree, and how many there are."""

import json
import sys
from pathlib import Path

from pyformlang.cfg import CFG, Production, Terminal, Variable


def words(path: str) -> set[tuple[Terminal, ...]]:
    value = json.loads(Path(path).read_text())
    rules = {
        Production(
            Variable(rule["left"]),
            [Variable(s) if isinstance(s, str) else Terminal(s["terminal"]) for s in rule["right"]],
        )
        for rule in value["rules"]
    }
    grammar = CFG(start_symbol=Variable(value["start"][0]), productions=rules)
    return set(map(tuple, grammar.get_words(int(sys.argv[3]))))


one, other = words(sys.argv[1]), words(sys.argv[2])
print(one == other, len(one))
