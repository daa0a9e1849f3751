"""Near-deterministic grammars, where ten times the input should cost ten times as much."""

import random
from collections.abc import Callable, Iterator

from bench.measure import Bench, agree, costs


def arithmetic(length: int) -> str:
    rng = random.Random(1)
    operands = rng.choices(["n", "(n+n)", "(n*(n+n))"], k=length // 6)
    return "".join(operand + rng.choice("+*") for operand in operands) + "n"


CASES: list[tuple[str, str, Callable[[int], str]]] = [
    ("arithmetic", "E -> E+T | T; T -> T*F | F; F -> (E) | n", arithmetic),
    ("a right-recursive list", "L -> I | I,L; I -> x | y", lambda n: ",".join("xy" * (n // 4))),
    ("nested brackets", "S -> (S)S | ε", lambda n: "(" * (n // 2) + ")" * (n // 2)),
]


def run(bench: Bench) -> Iterator[str]:
    for name, grammar, word in CASES:
        files = [bench.save(f"{length}.txt", word(length)) for length in (100_000, 1_000_000)]
        for command in ("check", "parse"):
            small, large = (bench.fencepost(command, grammar, "--file", file) for file in files)
            agree(name, "rejected" in small.output + large.output, False)
            yield costs(
                f"A million tokens: {command} {name}", large, "100,000 tokens", small, "15×, 1 GB"
            )
