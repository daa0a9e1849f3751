"""python_batch.py GRAMMAR SENTENCES [FOLDER]: best trees, by one call or two Dask workers."""

import shutil
import sys
from pathlib import Path

from fencepost import Grammar

if __name__ == "__main__":
    grammar, sentences = Grammar.load(sys.argv[1]), Path(sys.argv[2])
    if len(sys.argv) == 3:
        print(*grammar.parse_many(sentences.read_text().splitlines(), jobs=1), sep="\n")
    else:
        from fencepost.dask import parse_corpus

        shutil.rmtree(sys.argv[3], ignore_errors=True)
        for part in parse_corpus(grammar, sentences, sys.argv[3], cluster=2, format="brackets"):
            print(part.read_text(), end="")
