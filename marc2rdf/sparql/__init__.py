"""What can be asked of any graph: the named questions, their parameters, and answers in their formats."""
