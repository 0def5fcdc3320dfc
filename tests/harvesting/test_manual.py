"""The commands of docs/harvesting.md run, on a stand-in that has all the untidy quirks at once."""

import shlex
from urllib.parse import urlencode

from click.testing import CliRunner

from marc2rdf.cli import cli
from tests.harvesting.feed import XML, feed_of
from tests.harvesting.quirks import UNTIDY_QUIRKS, QuirkyCatalogue
from tests.release.test_docs import DOCS, shell_commands
from tests.support import servers
from tests.support.records import documents, record
from tests.support.replies import sru


def test_each_command_in_the_manual_harvests_the_records(tmp_path, monkeypatch):
    books = [record(f"001 {number}", f"086 0#$aA 1.{number}:", f"999 ##$c{number}") for number in range(5)]
    catalogue = QuirkyCatalogue(feed_of(books), *UNTIDY_QUIRKS)

    def respond(request):
        if "query" in request.arguments:
            return 200, XML, sru(documents(5), 5)
        arguments = {
            name: value for name, value in request.arguments.items() if name not in ("apikey", "set")
        }
        return catalogue(request._replace(path=f"/?{urlencode(arguments)}"))

    monkeypatch.chdir(tmp_path)
    with servers.serving(respond) as url, servers.oxigraph(tmp_path) as triple_store:
        for command in shell_commands(DOCS / "harvesting.md"):
            local_command = command.replace("http://localhost:8080", url).replace(
                "http://localhost:7878", triple_store
            )
            result = CliRunner().invoke(cli, shlex.split(local_command)[1:])
            assert result.exit_code == 0, (command, result.output)
            assert "5 converted" in result.output, command
