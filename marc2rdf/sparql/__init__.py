"""What can be asked of any graph: the named questions, their parameters, and answers in their formats.

`marc2rdf query documents -p office="Forest Service"` takes this way through the package:

1. `heading` reads the comments at the top of `queries/documents.rq`, which say that `office` is a SuDoc office.
2. `parameters` turns what was typed into what the graph has for that kind of value: "A 13".
3. `questions` switches on the lines of the query that belong to `office`, and writes the value into them.
   If the store has an `index`, it also writes in the nodes that the query should start from.
4. A store or an endpoint runs the query, and `answers` holds and writes the result.
5. `hints` adds notes on what the answer leaves out, or on why it is empty.

The Python knows no question by its name, and no variable of any query. It knows only what headings declare.
"""
