"""Puts a finished file in the place of another."""

import contextlib
import os
import sys
from pathlib import Path


def replace(path: Path, draft: Path) -> None:
    """Renames a draft once it is on the disk. It gets the old file's mode, and its owner where allowed."""
    with open(draft, "r+b") as file:  # Windows syncs only what is open for writing
        os.fsync(file.fileno())
    with contextlib.suppress(FileNotFoundError):
        old = path.stat()
        if sys.platform != "win32":
            with contextlib.suppress(PermissionError):
                os.chown(draft, old.st_uid, old.st_gid)
        draft.chmod(old.st_mode)
    draft.replace(path)
