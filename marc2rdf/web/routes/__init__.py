"""The functions that answer requests. `app.ROUTES` says which function answers which address.

A function takes Starlette's `Request` and returns a `Response`. To refuse a request, it raises an
`HTTPException` with a sentence for the visitor.
"""
