# SPDX-License-Identifier: GPL-2.0-only
"""make soak: random cycles under KASAN, UBSAN, lockdep and kmemleak, on one CPU and on two."""

from concurrent.futures import ThreadPoolExecutor

from ..host import Failure, say
from ..qemu import modules, suites
from ..qemu.guest import Guest
from ..qemu.kernel import Kernel
from ..tally import Tally

# KUnit ends a case after five minutes, virtual or not. Each batch is wired afresh.
BATCH = 200
CHECKERS = ("KASAN", "UBSAN", "PROVE_LOCKING", "DEBUG_KMEMLEAK")
# kmemleak reports only what is five seconds old and unchanged between two scans.
LEAK_SCAN = """rmmod panel-auo-notebook
    for _ in 1 2; do sleep 6; echo scan > /sys/kernel/debug/kmemleak || poweroff -f; done
    cat /sys/kernel/debug/kmemleak
"""


def run(kernel: Kernel, tally: Tally, cycles: int, seed: int) -> None:
    missing = [option for option in CHECKERS if not kernel.has(option)]
    if missing:
        raise Failure(f"Linux {kernel} has no {', '.join(missing)}: try ARCH=arm64")
    built = modules.for_tests(kernel)
    job = suites.job([])
    for batch, done in enumerate(range(0, cycles, BATCH)):
        job += suites.load("soak", f"cycles={min(BATCH, cycles - done)} seed={seed + batch}")

    def soak(cpus: int) -> str:
        guest = Guest(kernel, built, f"soak-{cpus}")
        guest.cpus = cpus
        say(f"{cycles} cycles a panel on {cpus} CPU; follow it in {guest.log('cpu')}")
        return guest.boot("cpu", job + LEAK_SCAN, seconds=600 + cycles)

    with ThreadPoolExecutor() as pool:
        for cpus, running in [(cpus, pool.submit(soak, cpus)) for cpus in (1, 2)]:
            title = f"{kernel}, {cpus} CPU, {cycles} cycles a panel from seed {seed}"
            with tally.check(f"{title}: no report, no leak"):
                suites.count(tally, title, running.result(), ["soak"])
