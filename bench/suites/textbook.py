"""Words of 1,000 tokens, against the triple loop of the textbooks."""

import json
import random
from collections.abc import Iterator

from bench.measure import PEERS, ROOT, Bench, agree, ask, versus


def dense_grammar() -> str:
    lines = (ROOT / "crates/fencepost-cli/tests/cases/worked.jsonl").read_text().splitlines()
    return str(
        next(case for case in map(json.loads, lines) if case["id"].startswith("dense"))["grammar"]
    )


def run(bench: Bench) -> Iterator[str]:
    rng = random.Random(1)
    half = "".join(rng.choices("ab", k=500))
    cases = [
        ("a dense grammar", dense_grammar(), "".join(rng.choices("ab", k=1000))),
        (
            "equally many a's and b's",
            "S -> SS | aSb | bSa | ab | ba",
            "".join(rng.sample("ab" * 500, 1000)),
        ),
        ("ambiguous sums", "E -> E+E | n", "+".join("n" * 500)),
        ("palindromes", "S -> aSa | bSb | aa | bb | a | b", half + half[::-1]),
    ]
    for name, text, word in cases:
        grammar = bench.save("grammar.cfg", text)
        normal = json.loads(ask("cnf", grammar, "--format", "json"))["grammar"]
        ours = bench.fencepost("check", grammar, word)
        theirs = bench.time(PEERS / "triple-loop", bench.save("cnf.json", json.dumps(normal)), word)
        agree(name, ours.output[:8], theirs.output[:8])
        yield versus(f"1,000 tokens: {name}", ours, "triple loop", theirs, "100×")
