"""A stand-in for the part of CuPy that pmp uses. It compiles the same CUDA source for the host.

It is stricter than CuPy: arrays support no arithmetic, and every argument must have its parameter's type.

    HOST_GPU_CACHE   The folder for compiled kernels.
    HOST_GPU_FAULT   "driver", "memory", or the number of launches after which the card fails.
    HOST_GPU_FLAGS   Further options for the compiler.
"""

import ctypes
import hashlib
import os
import re
import subprocess
import tempfile
import weakref
from contextlib import nullcontext
from pathlib import Path
from types import SimpleNamespace

import numpy as np

TYPES = {
    **{"u8": "uint8 bool", "u16": "uint16", "u32": "uint32", "u64": "uint64", "i64": "int64"},
    **{"int": "int32", "float": "float32", "State": "uint64", "Place": "int32", "Slot": "float32"},
}
card = SimpleNamespace(launches=0, backward=False, arrays=weakref.WeakSet())
_owner = os.getpid()


def _fail_if(due, error):
    if due:
        raise error


class ndarray:
    def __init__(self, data):
        fault = os.environ.get("HOST_GPU_FAULT")
        _fail_if(fault == "driver", RuntimeError("cudaErrorInsufficientDriver"))
        _fail_if(os.getpid() != _owner, RuntimeError("cudaErrorInitializationError"))  # After a fork.
        _fail_if(fault == "memory" and data.nbytes > 1000, MemoryError("Out of memory allocating"))
        self.data = data
        card.arrays.add(self)

    def get(self):
        return self.data.copy()

    def set(self, array):
        assert (array.dtype, array.shape) == (self.data.dtype, self.data.shape)
        self.data[...] = array

    def fill(self, value):
        self.data.fill(value)


def asarray(array):
    assert isinstance(array, np.ndarray) and array.flags.c_contiguous
    return ndarray(array.copy())


def zeros(size, kind):
    return ndarray(np.zeros(size, kind))


class RawModule:
    def __init__(self, code, options):
        self._parameters = {
            name: [
                re.fullmatch(r"\s*(?:const )?(\w+) (\*?)(\w+)\s*", one).groups() for one in listed.split(",")
            ]
            for name, listed in re.findall(r"^KERNEL (\w+)\((.*?)\) {", code, re.MULTILINE | re.DOTALL)
        }
        source = Path(__file__).with_name("host.h").read_text() + code
        for name, parameters in self._parameters.items():
            declared = ", ".join(" ".join(parameter) for parameter in parameters)
            call = f"{name}({', '.join(parameter[2] for parameter in parameters)})"
            source += f'\nextern "C" void launch_{name}(int blocks, int threads, int backward, {declared})'
            source += f" {{ run_grid(blocks, threads, backward, [&] {{ {call}; }}); }}"
        self._library = ctypes.CDLL(_compiled(source))

    def get_function(self, name):
        function, parameters = getattr(self._library, f"launch_{name}"), self._parameters[name]

        def launch(grid, block, arguments):
            card.launches += 1
            fault = os.environ.get("HOST_GPU_FAULT", "")
            _fail_if(fault.isdigit() and card.launches > int(fault), RuntimeError("cudaErrorLaunchFailure"))
            assert grid[0] > 0 and 0 < block[0] <= 1024
            values = [_passed(*pair) for pair in zip(parameters, arguments, strict=True)]
            function(*grid, *block, card.backward, *values)

        return launch


def _passed(parameter, argument):
    kind, pointer, name = parameter
    assert isinstance(argument, ndarray if pointer else np.generic), name
    assert (argument.data if pointer else argument).dtype.name in TYPES[kind].split(), name
    return ctypes.c_void_p(argument.data.ctypes.data) if pointer else int(argument)


def _compiled(source):
    command = ["c++", "-std=c++17", "-O2", "-shared", "-fPIC", *os.environ.get("HOST_GPU_FLAGS", "").split()]
    folder = os.environ["HOST_GPU_CACHE"]
    path = os.path.join(folder, hashlib.sha256(f"{command}{source}".encode()).hexdigest() + ".so")
    if not os.path.exists(path):
        with tempfile.TemporaryDirectory(dir=folder) as scratch:
            built = os.path.join(scratch, "kernels.so")
            subprocess.run([*command, "-x", "c++", "-", "-o", built], input=source.encode(), check=True)
            os.replace(built, path)
    return path


def _event(block, disable_timing):
    return SimpleNamespace(record=lambda: None, synchronize=lambda: None)


cuda = SimpleNamespace(Event=_event, using_allocator=nullcontext)
