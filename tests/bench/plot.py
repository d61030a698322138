"""The picture in docs/performance.md, by gnuplot."""

import subprocess
from pathlib import Path

LINES = {"time": "time to index", "index": "size of the index", "memory": "peak memory", "save": "one save"}


def draw(path: Path, sizes: list[dict[str, float]], speedups: list[tuple[float, float]]) -> None:
    """`sizes` has the figures of each part of a tree, the whole last."""
    growth = "\n".join(" ".join(str(size[key] / sizes[-1][key]) for key in ["source", *LINES]) for size in sizes)
    grep = "\n".join(f"{number} {rg} {csearch}" for number, (rg, csearch) in enumerate(sorted(speedups), 1))
    curves = ", ".join(f"$growth using 1:{column} with linespoints lw 2 pt 7 title '{title}'"
                       for column, title in enumerate(LINES.values(), 2))
    subprocess.run(["gnuplot"], check=True, text=True, input=f"""
        \n$growth << END\n{growth}\nEND\n$grep << END\n{grep}\nEND
        set terminal svg size 900,340 font 'sans-serif,13' background 'white'
        set output '{path}'
        set multiplot layout 1,2
        set border 3; set tics nomirror; set key bottom right; set yrange [0:*]; set xrange [0:1.02]
        set title 'Growth with the tree'
        set xlabel 'share of the kernel'; set ylabel 'share of the figure for all of it'
        plot x dt 2 lc 'gray' notitle, {curves}
        set title 'Regex search'; set xlabel 'patterns, by speed against ripgrep'; set ylabel 'times as fast'
        set logscale y; set yrange [0.5:*]; set xrange [0:{len(speedups) + 1}]; set key top left box
        plot 1 dt 2 lc 'gray' notitle, $grep using 1:2 pt 7 lc 1 title 'as ripgrep', \
            '' using 1:3 pt 6 lc 2 title 'as codesearch'
        """)
