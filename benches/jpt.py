"""JavaPermutationTools, the paper's reference, in one JVM that stays warm for the whole run."""

import json
import os
import subprocess
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from .timing import Inputs, Timing

VERSION = "6.0.1"
KINDS = ("str", "int32", "float64", "strings")
_JARS = Path(__file__).parent.parent / "build" / "jpt"


class Jpt:
    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self.description = "skipped (it needs a JDK 17 or later, and Maven)"
        try:
            if not (_JARS / f"jpt-{VERSION}.jar").exists():
                fetch = ["mvn", "-q", "dependency:copy", f"-Dartifact=org.cicirello:jpt:{VERSION}"]
                subprocess.run([*fetch, f"-DoutputDirectory={_JARS}"], check=True, capture_output=True)
            compiler = subprocess.run(["javac", "--version"], check=True, capture_output=True, text=True)
        except (OSError, subprocess.CalledProcessError):
            return
        source = Path(__file__).with_name("JptServer.java")
        command = [
            "java",
            "-XX:+UseParallelGC",
            "-Xms2g",
            "-XX:+AlwaysPreTouch",
            "-cp",
            f"{_JARS}{os.sep}*",
            str(source),
        ]
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        java_version = compiler.stdout.split()[1]
        self.description = f"{VERSION} on Java {java_version}"

    def measure(self, kind: str, pairs: Inputs, alphabet: Sequence[str] = ()) -> dict[str, Timing | None]:
        """Times both algorithms on `pairs` of integer arrays, which the JVM first converts to `kind`."""
        if self._process is None or self._process.stdin is None or self._process.stdout is None:
            return {"jpt_hash": None, "jpt_sort": None}
        # JptServer.java reads big-endian 32-bit integers. Each word and each sequence follows its length.
        words = [[len(word), *map(ord, word)] for word in alphabet]
        sequences = [np.append(len(sequence), sequence) for pair in pairs for sequence in pair]
        message = np.concatenate([[KINDS.index(kind), len(words)], *words, [len(pairs)], *sequences])
        self._process.stdin.write(message.astype(">i4").tobytes())
        self._process.stdin.flush()
        timings: dict[str, Timing | None] = {}
        for name in ("jpt_hash", "jpt_sort"):
            seconds, results = json.loads(self._process.stdout.readline())
            timings[name] = Timing(seconds, results)
        return timings

    def close(self) -> None:
        if self._process is not None:
            self._process.communicate()
