"""nltk_counts.py GRAMMAR SENTENCES: the trees of each sentence, by NLTK's left-corner parser."""

import sys
from pathlib import Path

import nltk

grammar = nltk.CFG.fromstring(Path(sys.argv[1]).read_text("latin-1"))
parser = nltk.parse.chart.LeftCornerChartParser(grammar)
for line in Path(sys.argv[2]).read_text().splitlines():
    try:
        print(sum(1 for _ in parser.parse(line.split())))
    except ValueError:  # a word that is not in the grammar
        print(0)
