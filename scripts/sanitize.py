"""Run the tests on a temporary copy of the tree, with the kernels built under AddressSanitizer and UBSan.

    python -m scripts.sanitize                                  # all the tests
    python -m scripts.sanitize -m pytest tests/formats          # any other arguments to Python
    python -m scripts.sanitize -m scripts.fuzz cnf --seconds 60
    python -m scripts.sanitize --threads                        # the thread tests, under ThreadSanitizer

It needs GCC on Linux. A report from any process, a test's subprocess too, makes it fail.
`CFLAGS=-O0` shortens the build and lengthens the run.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from scripts import corpus

ROOT = Path(__file__).resolve().parent.parent
FLAGS = "-O1 -g -fno-omit-frame-pointer"
TRANSLATED = "build/cython"  # The generated C, which no flag changes.
THREAD_TESTS = ["-m", "pytest", "tests/passing", "tests/sat", "-k", "threads"]
LEFT_OUT = shutil.ignore_patterns("*.so", "__pycache__", ".git", ".venv", ".*_cache", "build", "dist")
# Python is not instrumented, so the runtime has to be loaded first, and with it what throws C++ exceptions.
RUNTIMES = {"address,undefined": ("libasan.so", "libstdc++.so"), "thread": ("libtsan.so", "libstdc++.so")}


def library(name: str) -> str:
    compiler = shlex.split(os.environ.get("CC", "cc"))
    path = subprocess.check_output([*compiler, f"-print-file-name={name}"], text=True).strip()
    if not os.path.isabs(path):
        sys.exit(f"sanitize: {compiler[0]} has no {name}")
    return path


def main(sanitizers: str, arguments: list[str]) -> int:
    preload = " ".join(map(library, RUNTIMES[sanitizers]))
    flags = f"{FLAGS} -fsanitize={sanitizers} -fno-sanitize-recover=all {os.environ.get('CFLAGS', '')}"
    with tempfile.TemporaryDirectory(prefix="pmp-sanitize-") as folder:
        copy, reports = Path(folder, "tree"), Path(folder, "report")
        shutil.copytree(ROOT, copy, ignore=LEFT_OUT)
        if (ROOT / TRANSLATED).exists():
            shutil.copytree(ROOT / TRANSLATED, copy / TRANSLATED)
        build = [sys.executable, "setup.py", "-q", "build_ext", "--inplace"]
        if subprocess.run(build, cwd=copy, env={**os.environ, "CFLAGS": flags}).returncode:
            return 1
        environment = {
            "PMP_CORPUS": str(corpus.DEFAULT),
            **os.environ,
            "PYTHONPATH": str(copy),  # Ahead of the installed package, in subprocesses too.
            "PYTHONMALLOC": "malloc",  # Python's own pools would hide overruns of small objects.
            "LD_PRELOAD": preload,
            "ASAN_OPTIONS": f"detect_leaks=0:allocator_may_return_null=1:log_path={reports}",
            "TSAN_OPTIONS": f"log_path={reports}",
            "OPENBLAS_NUM_THREADS": "1",  # Its threads are not instrumented.
            "UBSAN_OPTIONS": f"print_stacktrace=1:log_path={reports}",
        }
        code = subprocess.run([sys.executable, *arguments], cwd=copy, env=environment).returncode
        texts = [path.read_text(errors="replace") for path in Path(folder).glob("report.*")]
    findings = [text for text in texts if re.search("ERROR:|runtime error:|ThreadSanitizer:", text)]
    print(*findings, f"sanitize: {len(findings)} sanitizer reports; exit code {code}", sep="\n")
    return 1 if findings or code else 0


if __name__ == "__main__":
    if sys.argv[1:2] == ["--threads"]:
        sys.exit(main("thread", sys.argv[2:] or THREAD_TESTS))
    sys.exit(main("address,undefined", sys.argv[1:] or ["-m", "pytest"]))
