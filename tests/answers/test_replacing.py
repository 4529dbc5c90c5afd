import errno
import os
from contextlib import closing

import pytest

from pmp_cli.answers.output import Output


def replace_content(path, content):
    with closing(Output(str(path))) as output:
        output.write(content)
        output.commit()


def refusing(number):
    def refuse(*arguments):
        raise OSError(number, os.strerror(number))

    return refuse


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can give a file away")
def test_a_replaced_file_keeps_its_owner(tmp_path):
    (path := tmp_path / "answer").write_bytes(b"the old answer")
    os.chown(path, 1234, 4321)
    path.chmod(0o664)
    replace_content(path, b"new")
    status = path.stat()
    assert (path.read_bytes(), status.st_uid, status.st_gid, status.st_mode & 0o777) == (
        b"new",
        1234,
        4321,
        0o664,
    )
    assert list(tmp_path.iterdir()) == [path]


def test_a_file_that_cannot_be_renamed_over_is_filled(tmp_path, monkeypatch):
    (path := tmp_path / "answer").write_bytes(b"old")
    monkeypatch.setattr(os, "rename", refusing(errno.EBUSY))
    replace_content(path, b"a longer one")
    assert path.read_bytes() == b"a longer one"
    assert list(tmp_path.iterdir()) == [path]
