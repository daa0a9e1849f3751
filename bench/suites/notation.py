"""Character-level parsing with an RFC's grammar, and loading large grammars."""

import json
import random
from collections.abc import Iterator

from bench.measure import Bench, Run, agree, ask, corpus, costs, versus


def indented_json(size: int) -> str:
    rng = random.Random(1)

    def record(number: int) -> object:
        tags = rng.sample(["red", "green", 'a "quoted" word', "naïve", "line\nend"], 2)
        place = {"x": round(rng.uniform(-90, 90), 4), "y": rng.random() * 1e-7, "near": None}
        return {
            "id": number,
            "name": f"item {number}",
            "sold": rng.random() < 0.5,
            "tags": tags,
            "at": place,
        }

    count = size // (len(json.dumps([record(at) for at in range(50)], indent=2)) // 50)
    return json.dumps([record(at) for at in range(count)], indent=2)


def large_grammar(rules: int) -> str:
    rng, names = random.Random(1), rules // 5

    def right() -> str:
        return " ".join(f"N{rng.randrange(names)}" for _ in range(rng.randint(2, 4)))

    return "".join(
        f"N{at % names} -> {right() if at < names * 3 else repr(f'w{at}')}\n" for at in range(rules)
    )


def run(bench: Bench) -> Iterator[str]:
    def load(rules: int) -> Run:
        return bench.fencepost(
            "check", bench.save("large.cfg", large_grammar(rules)), f"w{rules // 5 * 3}"
        )

    small, large = load(10_000), load(100_000)
    agree("a large grammar", large.output, "accepted\n")
    yield costs("Load 100,000 rules", large, "10,000 rules", small, "15×")

    grammar = corpus("languages/json-rfc8259.abnf")
    files = [
        bench.save(f"{size}.json", indented_json(size)) for size in (20_000, 100_000, 1_000_000)
    ]
    tiny, small, large = (bench.fencepost("check", grammar, "--file", file) for file in files)
    value = bench.save("grammar.json", ask("convert", grammar, "--to", "json"))
    theirs = bench.script("lark_check.py", value, files[0])
    agree("JSON", {tiny.output, small.output, large.output}, {theirs.output})
    yield versus("JSON by characters, 20 kB", tiny, "Lark, Earley", theirs, "100×")
    yield costs("JSON by characters, 1 MB", large, "100 kB", small, "15×, 500 MB")
