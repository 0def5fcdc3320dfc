"""MARC 21 classification fields 085, 086, 683 and 686 as linked data.

The names here are the whole public API. Each is loaded on first use, so that importing costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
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
    from marc2rdf.files.packaged import export
    from marc2rdf.findings import Finding, Tally
    from marc2rdf.mending.fixing import Mending, fix
    from marc2rdf.numbers.sudoc import shelf_key
    from marc2rdf.options import Options
    from marc2rdf.pipeline.converting import convert, to_graph
    from marc2rdf.pipeline.listener import Listener
    from marc2rdf.pipeline.summary import Summary
    from marc2rdf.querying import query
    from marc2rdf.questions.answers import Answer
    from marc2rdf.questions.dataset import Dataset
    from marc2rdf.questions.named import Question, questions
    from marc2rdf.remote.harvesting.harvester import Harvest, harvest
    from marc2rdf.remote.publishing import Publication, publish
    from marc2rdf.remote.servers import Credentials, Server
    from marc2rdf.store.describing import describe
    from marc2rdf.store.loading import load
    from marc2rdf.validating import validate
    from marc2rdf.validation.report import Report
    from marc2rdf.web.serving import create_app, serve

__version__ = "1.1.0"

__all__ = [
    "Answer",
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
    "to_graph",
    "validate",
]

_MODULES = {
    "errors": [name for name in __all__ if name.endswith("Error")],
    "files.packaged": ["export"],
    "findings": ["Finding", "Tally"],
    "mending.fixing": ["Mending", "fix"],
    "numbers.sudoc": ["shelf_key"],
    "options": ["Options"],
    "pipeline.converting": ["convert", "to_graph"],
    "pipeline.listener": ["Listener"],
    "pipeline.summary": ["Summary"],
    "querying": ["query"],
    "questions.answers": ["Answer"],
    "questions.dataset": ["Dataset"],
    "questions.named": ["Question", "questions"],
    "remote.harvesting.harvester": ["Harvest", "harvest"],
    "remote.publishing": ["Publication", "publish"],
    "remote.servers": ["Credentials", "Server"],
    "store.describing": ["describe"],
    "store.loading": ["load"],
    "validating": ["validate"],
    "validation.report": ["Report"],
    "web.serving": ["create_app", "serve"],
}

if not TYPE_CHECKING:  # Type checkers should still catch a misspelt name.
    # Python binds a package to its name here only when it is first imported. That must not hide the function.
    import_module(f"{__name__}.questions")
    globals().pop("questions", None)

    def __getattr__(name: str) -> object:
        for module, names in _MODULES.items():
            if name in names:
                return getattr(import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
