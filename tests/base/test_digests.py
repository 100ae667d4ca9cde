"""The expected digests are the examples of FIPS 180 for the message "abc"."""

import pytest

from cfdsah.base.digests import digest, file_digest, json_digest

ABC = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"


@pytest.mark.parametrize("content", ["abc", b"abc", [b"a", memoryview(b"bc")]])
def test_text_bytes_and_parts_give_the_standard_s_digest(content):
    assert digest(content) == ABC


def test_a_file_gives_the_standard_s_digests(tmp_path):
    (path := tmp_path / "abc").write_bytes(b"abc")
    assert (file_digest(path), file_digest(path, "sha1")) == (ABC, "a9993e364706816aba3e25717850c26c9cd0d89d")


def test_the_order_of_keys_does_not_count():
    assert json_digest({"b": 1, "a": 2}) == digest('{"a": 2, "b": 1}')
