import pytest

from frexplore import cli
from frexplore.dashboard.proxy import PublicAddress
from frexplore.dashboard.workshop import token_for


@pytest.mark.parametrize(
    ("given", "read"),
    [
        ("https://Example.edu", "https://example.edu/"),
        ("HTTPS://example.edu:443/a/b", "https://example.edu/a/b/"),
        ("http://[::1]:8080/lab/", "http://[::1]:8080/lab/"),
    ],
)
def test_an_address_is_read_as_a_browser_would_send_it(given, read):
    assert str(PublicAddress.read(given, "--public-url")) == read


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--public-url example.edu", "Give an address such as"),
        ("--public-url https://example.edu/?token=1", "no ? or # part"),
        ("--embed-in https://example.edu", "needs an https:// --public-url"),
        ("--public-url https://example.edu --embed-in *", "--embed-in cannot be '*'"),
    ],
)
def test_a_bad_address_is_refused_before_anything_starts(options, words, capsys):
    assert cli.main(["serve", *options.split()]) != 0
    assert words in capsys.readouterr().err


def test_a_server_behind_a_proxy_always_has_a_token():
    assert (token_for("127.0.0.1", None), len(token_for("127.0.0.1", None, True))) == ("", 24)
