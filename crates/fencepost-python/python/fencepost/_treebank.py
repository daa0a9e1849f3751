"""From a treebank to a score."""

import json
import warnings
from collections.abc import Callable, Iterable, Iterator

from fencepost import _native
from fencepost._answers import Score
from fencepost._files import PathLike, files_under
from fencepost._grammar import Grammar, Input, _many
from fencepost._limits import current, threads
from fencepost._tree import Tree
from fencepost.errors import GrammarWarning


def read_trees(
    paths: PathLike | Iterable[PathLike], *, encoding: str | None = None
) -> Iterator[Tree]:
    """The Penn trees of files or folders, a file at a time. A broken one raises `ReadError`."""
    for file in files_under(paths):
        if not file.name.upper().startswith(("README", "LICENSE", "LICENCE")):
            yield from map(Tree._of, _native.read_trees(file.read_bytes(), str(file), encoding))


def train(
    trees: Iterable[Tree],
    *,
    vertical: int | None = None,
    horizontal: int | None = None,
    rare: int = 1,
    splits: bool | None = None,
) -> Grammar:
    """Learns a weighted grammar. The options are those of the `train` command."""
    trainer = _native.Trainer(vertical, horizontal, rare, splits)
    for tree in trees:
        trainer.add(tree._tree)
    return Grammar._of(trainer.finish())


def evaluate(
    gold: Iterable[Tree], test: Iterable[Tree | None], *, max_length: int | None = None
) -> Score:
    """Scores trees as EVALB does. A test tree that is None finds none of its gold brackets."""
    evaluation = _native.Evaluation(max_length)
    for right, found in zip(gold, test, strict=True):
        flat = ["TOP", *([tag, word] for word, tag in right.tagged())]
        evaluation.add(right._tree, (found or Tree.from_json(json.dumps(flat)))._tree)
    return Score(evaluation.answer().render)


def reestimate(
    grammar: Grammar, inputs: Iterable[Input], rounds: int = 10, *, jobs: int | None = None
) -> tuple[Grammar, list[float]]:
    """Learns new weights by inside-outside. Also gives each round's first log-likelihood."""
    corpus = _many(inputs)
    return run_rounds(
        grammar, rounds, lambda each: each._parser.expect(corpus, threads(jobs), current.get())
    )


def run_rounds(
    grammar: Grammar, rounds: int, expect: Callable[[Grammar], _native.Expectation]
) -> tuple[Grammar, list[float]]:
    grammar, likelihoods = (
        Grammar._of(grammar._grammar.normalized(), grammar._tokens),
        list[float](),
    )
    for _ in range(rounds):
        expectation = expect(grammar)
        grammar = Grammar._of(expectation.reweigh(grammar._grammar), grammar._tokens)
        if expectation.rejected() and not likelihoods:
            message = f"inputs that have no probability are left out: {expectation.rejected()}"
            warnings.warn(message, GrammarWarning, stacklevel=3)
        likelihoods.append(expectation.log_likelihood())
    return grammar, likelihoods
