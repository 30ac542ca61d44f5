"""Traces the ARM kernels under QEMU, which can count instructions but not time them.

    instructions.py PROGRAM

PROGRAM is regrow-gf256's example `apply`, built for aarch64. This prints the instructions for each
byte of input. It fails if the kernels disagree, or if other data makes one run other instructions.
"""

import random
import subprocess
import sys

KERNELS = ["neon", "portable"]
SHAPES = [(5, 3), (3, 3), (1, 3), (4, 10)]
# No multiple of a register's width, so that the loops for the remainder are traced too.
SLICE = 4096 + 21


def trace(program: str, kernel: str, rows: int, columns: int, data: bytes) -> tuple[list[bytes], bytes]:
    """The address of every instruction that `Kernel::apply` runs, and what it computes."""
    qemu = ["qemu-aarch64", "-L", "/usr/aarch64-linux-gnu", "-singlestep", "-d", "exec,nochain"]
    run = subprocess.run(
        [*qemu, program, kernel, str(rows), str(columns)], input=data, capture_output=True, check=True
    )
    # A line is: Trace 0: HOST [BASE/ADDRESS/FLAGS/FLAGS] SYMBOL
    lines = run.stderr.splitlines()
    inside = [i for i, line in enumerate(lines) if b"6Kernel5apply" in line]
    return [line.split(b"/")[1] for line in lines[inside[0] : inside[-1] + 1]], run.stdout


def main(program: str) -> None:
    print(f"| outputs × inputs | {' | '.join(KERNELS)} | portable ÷ neon |\n|---|---|---|---|")
    for rows, columns in SHAPES:
        data = random.Random(rows).randbytes(columns * SLICE)
        costs = []
        results = set()
        for kernel in KERNELS:
            addresses, result = trace(program, kernel, rows, columns, data)
            if addresses != trace(program, kernel, rows, columns, bytes(len(data)))[0]:
                sys.exit(f"{kernel} branches on its data")
            costs.append(len(addresses) / len(data))
            results.add(result)
        if len(results) != 1:
            sys.exit("the kernels disagree")
        print(f"| {rows} × {columns} | {costs[0]:.2f} | {costs[1]:.2f} | {costs[1] / costs[0]:.1f} |")


if __name__ == "__main__":
    main(*sys.argv[1:])
