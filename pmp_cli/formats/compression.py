"""Decompression, chosen by content and held to the limit on input size."""

import io
from collections.abc import Iterator

from pmp_cli import limits
from pmp_cli.errors import InputError, UnsupportedError
from pmp_cli.stopping import checkpoint

CODECS = {
    b"\x1f\x8b": "gzip",
    b"BZh": "bzip2",
    b"\xfd7zXZ\0": "xz",
    b"\x5d\0\0": "lzma",
    b"\x28\xb5\x2f\xfd": "zstd",
    b"\x50\x2a\x4d\x18": "zstd",  # The skippable frame with which pzstd begins.
}
ARCHIVES = {
    "zip": (0, b"PK\x03\x04"),
    "7z": (0, b"7z\xbc\xaf"),
    "tar": (257, b"ustar\0"),
    "GNU tar": (257, b"ustar  \0"),
}
MOST_LAYERS = 4
CHUNK = 1 << 20
ZSTD_INPUT = 512  # Its decoder takes no cap on output, and this many bytes cannot exceed 16 MB.
TRUSTED_BYTES = 1 << 25
TRUSTED_RATIO = 20


def decompress(data: bytes) -> bytes:
    """Undo each layer of compression on `data`."""
    for _ in range(MOST_LAYERS + 1):
        codec = next((name for magic, name in CODECS.items() if data.startswith(magic)), None)
        if codec is None:
            for archive, (offset, magic) in ARCHIVES.items():
                if data.startswith(magic, offset):
                    raise InputError(f"this is a {archive} archive; unpack the instances in it first")
            return data
        data = _expand(data, codec)
    raise InputError(f"the file is compressed more than {MOST_LAYERS} times over")


def _expand(data: bytes, codec: str) -> bytes:
    """Output beyond any usual ratio is first only measured, so a bomb is refused without being stored."""
    trusted = max(TRUSTED_BYTES, TRUSTED_RATIO * len(data))
    content, size = io.BytesIO(), 0
    for chunk in _checked_chunks(data, codec):
        size += len(chunk)
        limits.INPUT_BYTES.check(size)
        if size <= trusted:
            content.write(chunk)
    if size > trusted:
        content.seek(0)
        content.writelines(_checked_chunks(data, codec))
    return content.getvalue()


def _checked_chunks(data: bytes, codec: str) -> Iterator[bytes]:
    chunks = _zstd_chunks(data) if codec == "zstd" else _standard_chunks(data, codec)
    try:
        for chunk in chunks:
            checkpoint()
            yield chunk
    except EOFError:
        raise InputError(f"the {codec} data is cut short") from None
    except OSError as error:
        raise InputError(f"the {codec} data is damaged: {error}") from None
    except ImportError as error:
        raise UnsupportedError(f"reading {codec} needs Python's {error.name} module") from None


def _standard_chunks(data: bytes, codec: str) -> Iterator[bytes]:
    stream: io.BufferedIOBase
    damage: type[Exception]
    if codec == "gzip":
        import gzip
        import zlib

        stream, damage = gzip.GzipFile(fileobj=io.BytesIO(data)), zlib.error
    elif codec == "bzip2":
        import bz2

        stream, damage = bz2.BZ2File(io.BytesIO(data)), OSError
    else:
        import lzma

        stream, damage = lzma.LZMAFile(io.BytesIO(data)), lzma.LZMAError  # noqa: SIM115
    with stream:
        try:
            while chunk := stream.read(CHUNK):
                yield chunk
        except damage as error:
            raise OSError(str(error)) from None


def _zstd_chunks(data: bytes) -> Iterator[bytes]:
    """Frame by frame, because the library's stream reader takes a cut-off frame for a whole one."""
    import zstandard

    decompressor = zstandard.ZstdDecompressor(max_window_size=1 << 31)
    at = 0
    try:
        while at < len(data):
            frame = decompressor.decompressobj()
            while not frame.eof:
                piece = data[at : at + ZSTD_INPUT]
                if not piece:
                    raise EOFError
                at += len(piece)
                yield frame.decompress(piece)
            at -= len(frame.unused_data)
    except zstandard.ZstdError as error:
        raise OSError(str(error)) from None
