"""The folder of a report's figures and tables. A list in it tells the report's own files from the user's."""

import contextlib
import itertools
import json
import shutil
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Self

from cfdsah.base.digests import file_digest
from cfdsah.base.files import write_text
from cfdsah.base.own_output import refuse_foreign
from cfdsah.report.figures.style import Picture
from cfdsah.sweep.store.links import refuse_link

_LIST = "captions.json"
_MARK = rb'\A\{\s*"format": \d+,\s*"figures": '


class FigureFolder:
    """Opening it writes the list back, which finds a read-only folder before anything is drawn."""

    def __init__(self, path: Path) -> None:
        refuse_link(path)
        refuse_foreign(path / _LIST, "report", _MARK)
        self.path = path
        self._hashes: dict[str, str | None] = {}
        """Of the last report's files. The first two releases kept none for figures."""
        captions: dict[str, str] = {}
        with contextlib.suppress(OSError, ValueError, KeyError, TypeError):
            listed = json.loads((path / _LIST).read_bytes())
            captions = dict(listed["figures"])
            stems = () if "files" in listed else captions
            self._hashes = {f"{stem}.{end}": None for stem in stems for end in ("pdf", "png", "csv")}
            self._hashes |= listed.get("files") or listed.get("texts", {})
        self._write_list(captions, self._hashes)

    def __enter__(self) -> Self:
        self.drafts = Path(tempfile.mkdtemp(prefix=".drafts-", dir=self.path)).resolve()
        """To draw into, so that nothing is replaced before `finish`."""
        return self

    def __exit__(self, *_: object) -> None:
        shutil.rmtree(self.drafts, ignore_errors=True)

    def finish(self, pictures: Sequence[Picture], texts: Mapping[str, str]) -> list[str]:
        """Write the files, and remove what is left of an earlier report, which would pass for this one's.

        A file that the user has made or edited is kept under another name. Returns a sentence on each such.
        """
        for name, text in texts.items():
            write_text(self.drafts / name, text)
        files = {path.name: file_digest(path) for path in sorted(self.drafts.glob("[!.]*"))}
        kept = []
        for path in sorted(self.path.iterdir()):
            if path.name not in files and path.name not in self._hashes:
                continue
            if path.is_symlink() or self._is_ours(path):
                path.unlink()
            else:
                why = "had been edited" if path.name in self._hashes else "was not written by a report"
                kept.append(f"{path} {why}, and is kept as {_set_aside(path).name}.")
        captions = {picture.stem: picture.caption for picture in pictures}
        self._write_list(captions, files)
        for name in files:
            (self.drafts / name).rename(self.path / name)
        return kept

    def _is_ours(self, path: Path) -> bool:
        return path.is_file() and self._hashes.get(path.name, "") in (None, file_digest(path))

    def _write_list(self, captions: Mapping[str, str], hashes: Mapping[str, str | None]) -> None:
        texts = {name: each for name, each in hashes.items() if name.endswith((".tex", ".bib"))}
        record = {"format": 1, "figures": captions, "texts": texts, "files": hashes}
        write_text(self.path / _LIST, json.dumps(record, indent=1) + "\n")


def _set_aside(path: Path) -> Path:
    names = (path.with_stem(f"{path.stem}-edited-{number}") for number in itertools.count(1))
    return path.rename(next(name for name in names if not name.exists()))
