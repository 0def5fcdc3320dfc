"""The named questions, as forms whose answers have pages and downloads.

An answer is found in one of two ways. Usually a worker process writes the whole answer to a file, which is kept
for the next page or download (see `web.kept_answers`). But where a question's heading declares `index pages`,
the index knows which nodes a page shows, and the query runs for those alone.
"""

import asyncio
from typing import Any

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response, StreamingResponse

from marc2rdf.errors import QueryError
from marc2rdf.sparql.answers import Answer
from marc2rdf.sparql.hints import notes_on
from marc2rdf.sparql.questions import BoundQuestion, Question, questions
from marc2rdf.web.kept_answers import KeptAnswer
from marc2rdf.web.negotiation import MEDIA_TYPES, negotiate
from marc2rdf.web.paging import ListPage, page_number, paged
from marc2rdf.web.sandbox_worker import TABLE_FORMATS
from marc2rdf.web.site import attachment, render_page, site_of

# These belong to the page, and every other name in the query string to the question.
_PAGE_PARAMETERS = ("format", "page")


def question_list(request: Request) -> Response:
    """Show the list of questions."""
    return render_page(request, "questions.html", questions=questions().values())


async def question(request: Request) -> Response:
    """Show a question's form, and once the form is sent, its answer as a page or a download."""
    named = questions().get(request.path_params["name"])
    if named is None:
        raise HTTPException(404, "There is no such question.")
    format = negotiate(request, ("html", *TABLE_FORMATS))
    if format == "html" and named.parameters and not request.query_params:
        return _form_page(request, named)
    try:
        if format == "html":
            return await _answer_page(request, named)
        return await _download(request, named, format)
    except QueryError as error:
        return _form_page(request, named, status=400, problem=str(error))


class _Submission:
    """A question with what a visitor has typed, put to one generation of the store.

    Making one reads the store, and so does each method. So all are called through `Site.run_in_thread`.
    """

    def __init__(self, request: Request, named: Question) -> None:
        self._request = request
        self._snapshot = site_of(request).snapshot
        self._bound = BoundQuestion(named, _typed_parameters(request), self._snapshot.resolver)

    def page_from_index(self) -> Response | None:
        """Return the page that was asked for, or None if the index cannot tell which rows it has."""
        nodes = self._bound.selected_nodes() if self._bound.declarations.index_pages else None
        if nodes is None:
            return None
        list_page = paged(nodes, page_number(self._request))
        answer = self._snapshot.catalogue.data.query(self._bound.sparql(list_page.entries))
        return self._page(list_page, answer)

    def start_whole_answer(self, format: str) -> KeptAnswer:
        """Have a worker write the whole answer in a format, unless that answer is kept already."""
        return site_of(self._request).answers.answer_to(
            self._bound.indexed_sparql(), format, self._snapshot.version
        )

    def page_from_whole_answer(self, kept: KeptAnswer) -> Response:
        """Return the page that was asked for, from an answer that has been written as TSV."""
        list_page = paged(range(kept.length), page_number(self._request))
        row_numbers = list_page.entries
        return self._page(list_page, kept.rows(row_numbers.start, row_numbers.stop))

    def _page(self, list_page: ListPage, answer: Answer) -> Response:
        catalogue = self._snapshot.catalogue
        return _form_page(
            self._request,
            self._bound.question,
            answer=answer,
            rows=list_page._replace(entries=list(answer)),
            notes=notes_on(answer, self._bound, catalogue.data),
            query=self._bound.sparql(),
            catalogue=catalogue,
        )


async def _answer_page(request: Request, named: Question) -> Response:
    site = site_of(request)

    def submit() -> tuple[_Submission, Response | None]:
        submission = _Submission(request, named)
        return submission, submission.page_from_index()

    # One call for both steps, because on a busy server every call waits its turn for a thread.
    submission, response = await site.run_in_thread(submit)
    if response is not None:
        return response
    kept = await site.run_in_thread(submission.start_whole_answer, "tsv")
    try:
        await _until_written(kept)
    except HTTPException as error:
        return _form_page(request, named, status=error.status_code, problem=error.detail)
    return await site.run_in_thread(submission.page_from_whole_answer, kept)


async def _download(request: Request, named: Question, format: str) -> Response:
    site = site_of(request)
    submission = await site.run_in_thread(_Submission, request, named)
    kept = await site.run_in_thread(submission.start_whole_answer, format)
    await _until_written(kept)
    return StreamingResponse(
        kept.blocks(), media_type=MEDIA_TYPES[format][0], headers=attachment(named.name, format)
    )


async def _until_written(kept: KeptAnswer) -> None:
    # If this visitor leaves, the writing must go on, since others may be waiting for the same answer.
    await asyncio.shield(asyncio.wrap_future(kept.written))


def _form_page(request: Request, named: Question, **view: Any) -> Response:
    """Show the form as it was filled in, above any answer or problem that `view` has."""
    return render_page(request, "question.html", question=named, values=_typed_parameters(request), **view)


def _typed_parameters(request: Request) -> dict[str, str]:
    return {name: value for name, value in request.query_params.items() if name not in _PAGE_PARAMETERS}
