import shlex

import pytest

from cfdsah.cli.app import main


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a command line in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(line, status=0):
        with pytest.raises(SystemExit) as end:
            main(shlex.split(line))
        output = capsys.readouterr()
        assert end.value.code == status, output.err
        return output

    return run
