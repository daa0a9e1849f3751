"""first_trees.py nltk|fencepost GRAMMAR SENTENCES: the seconds, and each first tree's words.

The time starts once NLTK has read the grammar, and so covers making the parser.
"""

import sys
import time
from pathlib import Path

import fencepost.nltk
import nltk

grammar = nltk.CFG.fromstring(Path(sys.argv[2]).read_text("latin-1"))
kind = (
    fencepost.nltk.ChartParser
    if sys.argv[1] == "fencepost"
    else nltk.parse.chart.LeftCornerChartParser
)
began = time.perf_counter()
parser, trees = kind(grammar), []
for line in Path(sys.argv[3]).read_text().splitlines():
    try:
        trees.append(parser.parse_one(line.split()))
    except ValueError:  # a word that is not in the grammar
        trees.append(None)
print(time.perf_counter() - began, *(tree and " ".join(tree.leaves()) for tree in trees), sep="\n")
