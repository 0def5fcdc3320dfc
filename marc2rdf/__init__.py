"""MARC 21 classification fields 085, 086, 683 and 686 as linked data.

    import marc2rdf

    marc2rdf.convert("records.mrc", "records.ttl")
    for row in marc2rdf.query("documents", "records.mrc"):
        print(row)

The names in `__all__` are the whole public API, and every submodule is private. A name's module is imported
when the name is first used, so that `import marc2rdf` and `marc2rdf --help` load no heavy library. A new
public name therefore goes in three places below: the imports that type checkers read, `__all__`, and
`_NAMES_BY_MODULE`.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from marc2rdf.version import __version__ as __version__

if TYPE_CHECKING:
    from marc2rdf.api.convert import convert, to_graph
    from marc2rdf.api.describe import describe
    from marc2rdf.api.export import export
    from marc2rdf.api.fix import Mending, fix
    from marc2rdf.api.harvest import Harvest, harvest
    from marc2rdf.api.load import load
    from marc2rdf.api.publish import publish
    from marc2rdf.api.query import query
    from marc2rdf.api.serve import create_app, serve
    from marc2rdf.api.shelve import shelve
    from marc2rdf.api.to_marc import BriefRecords, to_marc
    from marc2rdf.api.validate import validate
    from marc2rdf.errors import (
        InputError,
        LimitError,
        Marc2RdfError,
        MissingExtraError,
        NotMarcError,
        OptionError,
        OutputError,
        QueryError,
        ServerError,
        ShapesError,
        StoreError,
        WorkerError,
    )
    from marc2rdf.findings import Finding, Tally
    from marc2rdf.numbers.sudoc import shelf_key
    from marc2rdf.options import Options
    from marc2rdf.pipeline.listener import Listener
    from marc2rdf.pipeline.summary import Summary
    from marc2rdf.remote.publishing import Publication
    from marc2rdf.remote.servers import Credentials, Server
    from marc2rdf.shelving.table import Shelving
    from marc2rdf.sparql.answers import Answer
    from marc2rdf.sparql.dataset import Dataset
    from marc2rdf.sparql.questions import Question, questions
    from marc2rdf.validation.report import Report

__all__ = [
    "Answer",
    "BriefRecords",
    "Credentials",
    "Dataset",
    "Finding",
    "Harvest",
    "InputError",
    "LimitError",
    "Listener",
    "Marc2RdfError",
    "Mending",
    "MissingExtraError",
    "NotMarcError",
    "OptionError",
    "Options",
    "OutputError",
    "Publication",
    "QueryError",
    "Question",
    "Report",
    "Server",
    "ServerError",
    "ShapesError",
    "Shelving",
    "StoreError",
    "Summary",
    "Tally",
    "WorkerError",
    "convert",
    "create_app",
    "describe",
    "export",
    "fix",
    "harvest",
    "load",
    "publish",
    "query",
    "questions",
    "serve",
    "shelf_key",
    "shelve",
    "to_graph",
    "to_marc",
    "validate",
]

_NAMES_BY_MODULE = {
    "api.convert": ["convert", "to_graph"],
    "api.describe": ["describe"],
    "api.export": ["export"],
    "api.fix": ["Mending", "fix"],
    "api.harvest": ["Harvest", "harvest"],
    "api.load": ["load"],
    "api.publish": ["publish"],
    "api.query": ["query"],
    "api.serve": ["create_app", "serve"],
    "api.shelve": ["shelve"],
    "api.to_marc": ["BriefRecords", "to_marc"],
    "api.validate": ["validate"],
    "errors": [name for name in __all__ if name.endswith("Error")],
    "findings": ["Finding", "Tally"],
    "numbers.sudoc": ["shelf_key"],
    "options": ["Options"],
    "pipeline.listener": ["Listener"],
    "pipeline.summary": ["Summary"],
    "remote.publishing": ["Publication"],
    "remote.servers": ["Credentials", "Server"],
    "shelving.table": ["Shelving"],
    "sparql.answers": ["Answer"],
    "sparql.dataset": ["Dataset"],
    "sparql.questions": ["Question", "questions"],
    "validation.report": ["Report"],
}

# A type checker that saw `__getattr__` would accept any name, even a misspelt one.
if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Import the module that defines a public name, and return what the name stands for."""
        for module, names in _NAMES_BY_MODULE.items():
            if name in names:
                return getattr(import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    """List the public names for `dir()` and for completion, without importing their modules."""
    return [*__all__, "__version__"]
