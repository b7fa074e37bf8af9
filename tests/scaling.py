#!/usr/bin/env python3
"""Shows how time and memory grow with a program's size and depth.

    tests/scaling.py target/release/esojit [WORD]

Each row runs a program, and one ten times as large, on one engine under `ulimit -v 3000000`. Time
is processor time of the whole process, the least of three runs. With WORD, only the rows whose
name contains it run. The status is 1 if a run fails or a cost grows much faster than the
program. `jit` compiles every line, which takes minutes for the largest sources, so it gets a tenth of those.
"""

import os
import resource
import subprocess
import sys
import tempfile

ENGINES = ["auto", "interp", "jit"]
ADDRESS_SPACE = 3_000_000 * 1024
# Linear is 10 and quadratic 100. Caches and noise account for the rest.
MAX_GROWTH = 25
# Less than this is mostly the start of the process.
MIN_SECONDS = 0.005


def filled(head, unit, tail=""):
    """A source of about `size` bytes, as (text, count) pairs."""
    return lambda size: [(head, 1), (unit, size // len(unit.encode())), (tail, 1)]


def nested(head, begin, middle, end):
    return lambda depth: [(head, 1), (begin, depth), (middle, 1), (end, depth)]


def diagonal(cells):
    return [("DR. DR_ DRC_\n", cells)]


def diagonal_loop(cells):
    """Carries a counter up and to the right, and leaves a 1 behind at each step."""
    return [("DR. ", cells), ("DR[ DR/ DR[ DR/ DR_ DRC_ DR. DL_ DLC_ DR] DR. DR_ DRC_ DR]", 1)]


SIZES = (2_000_000, 20_000_000)
DEPTHS = (1_000, 10_000)
WALKS = (100_000, 1_000_000)
WORKLOADS = [
    ("RowLang, 2 and 20 MB", "row", SIZES, filled("", ",[B85P2S3R2]P2.S[PS.RB5]P2\n")),
    ("Brainfuck, 2 and 20 MB", "b", SIZES, filled("", "+++[->++<]>.,[-]++[>+.<-]>>\n")),
    ("Brainfuck, one loop of 2 and 20 MB", "b", SIZES, filled("+++[>", "+++[->++<]>.,[-]<\n", "<-]")),
    ("RingCode, 2 and 20 MB", "ringcode", SIZES, filled("", "AL2... DR[ DRC_ DR. DRC^ DLC_ DR/ DR] DR_\n")),
    ("IDTM, 2 and 20 MB", "idtm", SIZES, filled("", "DR: DR[ DR.. DR: DR[[ DR_ DR// DR] DR.. DR..\n")),
    ("RinGy, 2 and 20 MB", "ry", SIZES, filled("", "'A.+,:x.x<>\n", "q")),
    ("Linguarcana, 2 and 20 MB", "larc", SIZES,
     filled("Mense Martio\n", "Quo fata ferunt\nIncedo XII legionibus\nIpse dixit\nIncedo I miliario\n")),
    ("RowLang, 1,000 and 10,000 deep", "row", DEPTHS, nested(",", "[PS2", ".", "R[B]]")),
    ("Brainfuck, 1,000 and 10,000 deep", "b", DEPTHS, nested("+,", "[>+,", ".", "<-]")),
    ("RingCode, 1,000 and 10,000 deep", "ringcode", DEPTHS, nested("DR. ", "DR[ DRC_ DR. ", "DRC^ ", "DLC_ DR/ DR] ")),
    ("IDTM, 1,000 and 10,000 deep", "idtm", DEPTHS, nested("DR: ", "DR[ DR.. DR: ", "DR[[ ", "DR_ DR// DR] ")),
    ("Brainfuck, 100,000 and 1,000,000 deep", "b", (100_000, 1_000_000), nested("+,", "[", ".-", "]")),
    ("Brainfuck, 3 and 30 million deep, refused", "b", (3_000_000, 30_000_000), nested("+,", "[", ".-", "]")),
    ("RingCode, diagonal of 100,000 and 1,000,000", "ringcode", WALKS, diagonal),
    ("RingCode, the same diagonal by a loop", "ringcode", WALKS, diagonal_loop),
]


def write(path, parts):
    # In pieces, because a child's peak memory starts from this process's.
    with open(path, "w", encoding="utf-8") as source:
        for text, count in parts:
            for done in range(0, count, 1000):
                source.write(text * min(1000, count - done))


def limit_address_space():
    resource.setrlimit(resource.RLIMIT_AS, (ADDRESS_SPACE, ADDRESS_SPACE))


def measure(command, path, parts):
    """(status, seconds, megabytes) of the fastest run. A slow one is not repeated."""
    write(path, parts)
    runs = []
    while len(runs) < 3 and sum(run[1] for run in runs) < 1:
        nowhere = subprocess.DEVNULL
        child = subprocess.Popen(command, stdin=nowhere, stdout=nowhere, stderr=nowhere, preexec_fn=limit_address_space)
        _, status, usage = os.wait4(child.pid, 0)
        runs.append((os.waitstatus_to_exitcode(status), usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024))
    return min(runs, key=lambda run: (run[0] == 0, run[1]))


def verdict(small, large, status):
    if (small[0], large[0]) != (status, status):
        return f"status {small[0]} and {large[0]}"
    if large[1] > MAX_GROWTH * max(small[1], MIN_SECONDS) or large[2] > MAX_GROWTH * small[2]:
        return "not linear"
    return ""


def main(esojit, word=""):
    print("| program | " + " | ".join(ENGINES) + " |\n|" + "---|" * (1 + len(ENGINES)))
    failed = False
    with tempfile.TemporaryDirectory() as folder:
        for name, extension, sizes, parts in WORKLOADS:
            if word.lower() not in name.lower():
                continue
            status = 2 if name.endswith("refused") else 0
            cells = []
            for engine in ENGINES:
                share = 10 if engine == "jit" and sizes[1] >= 1_000_000 and status == 0 else 1
                path = os.path.join(folder, f"program.{extension}")
                command = [esojit, "run", path, "--engine", engine, "--seed", "1", "--timeout", "300"]
                small, large = (measure(command, path, parts(size // share)) for size in sizes)
                problem = verdict(small, large, status)
                failed |= bool(problem)
                figures = f"{small[1]:.3f} → {large[1]:.3f} s, {small[2]:.0f} → {large[2]:.0f} MB"
                figures += " (a tenth)" if share > 1 else ""
                cells.append(f"{figures} **{problem}**" if problem else figures)
            print(f"| {name} | " + " | ".join(cells) + " |", flush=True)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) in (2, 3) else __doc__)
