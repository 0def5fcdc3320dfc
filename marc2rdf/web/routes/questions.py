"""The named questions, as forms whose answers have pages and downloads."""

import asyncio
from typing import Any

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response, StreamingResponse

from marc2rdf.errors import QueryError
from marc2rdf.sparql.answers import Answer
from marc2rdf.sparql.hints import notes_on
from marc2rdf.sparql.questions import Question, bind_parameters, build_query, questions, resolve_parameters
from marc2rdf.web.kept_answers import KeptAnswer
from marc2rdf.web.negotiation import MEDIA_TYPES, negotiate
from marc2rdf.web.paging import ListPage, page_number, paged
from marc2rdf.web.sandbox_worker import TABLE_FORMATS
from marc2rdf.web.site import attachment, page, site_of


def question_list(request: Request) -> Response:
    """Name the questions."""
    return page(request, "questions.html", questions=questions().values())


async def question(request: Request) -> Response:
    """Show a question's form, and once that is sent, its answer."""
    asked = questions().get(request.path_params["name"])
    if asked is None:
        raise HTTPException(404, "There is no such question.")
    form, format = _QuestionForm(request, asked), negotiate(request, ("html", *TABLE_FORMATS))
    if format == "html" and asked.parameters and not request.query_params:
        return form.page()
    try:
        started = await site_of(request).in_turn(form.start, format)
    except QueryError as error:
        return form.page(status=400, problem=str(error))
    if isinstance(started, Response):
        return started
    try:
        await asyncio.shield(asyncio.wrap_future(started.written))  # Others may be waiting for it too.
    except HTTPException as error:
        if format != "html":
            raise
        return form.page(status=error.status_code, problem=error.detail)
    if format == "html":
        return await site_of(request).in_turn(form.page_of, started)
    return StreamingResponse(
        started.blocks(), media_type=MEDIA_TYPES[format][0], headers=attachment(asked.name, format)
    )


class _QuestionForm:
    """A question with what a visitor has typed."""

    def __init__(self, request: Request, question: Question) -> None:
        self._request, self._question = request, question
        self._typed = {
            name: value for name, value in request.query_params.items() if name not in ("format", "page")
        }

    def start(self, format: str) -> Response | KeptAnswer:
        """Give the page, if the index knows which rows it has, and otherwise set the whole answer going."""
        site, question = site_of(self._request), self._question
        contents = self._contents = site.contents
        values = self._values = resolve_parameters(question, self._typed, contents.spelling)
        # Only here is there one row for each node, in the index's order.
        nodes = contents.index.nodes(question.name, values) if question.name == "documents" else None
        if nodes is not None and format == "html":
            shown = paged(nodes, page_number(self._request))
            return self._answered(
                shown, contents.catalogue.data.query(bind_parameters(question, values, shown.entries))
            )
        query = build_query(question, values, contents.index)
        return site.answers.to(query, "tsv" if format == "html" else format, contents.version)

    def page_of(self, kept: KeptAnswer) -> Response:
        """Show a page of a whole answer."""
        shown = paged(range(kept.length), page_number(self._request))
        return self._answered(shown, kept.rows(shown.entries.start, shown.entries.stop))

    def page(self, **view: Any) -> Response:
        """Show the form, with whatever else there is."""
        return page(self._request, "question.html", question=self._question, values=self._typed, **view)

    def _answered(self, shown: ListPage, answer: Answer) -> Response:
        catalogue, spelling = self._contents.catalogue, self._contents.spelling
        return self.page(
            answer=answer,
            rows=shown._replace(entries=list(answer)),
            notes=notes_on(answer, self._question, self._typed, catalogue.data, spelling),
            query=bind_parameters(self._question, self._values),
            catalogue=catalogue,
        )
