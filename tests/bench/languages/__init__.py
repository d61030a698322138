"""Recall and junk of each language's symbols, against that language's own parser. README.md has the rules."""
