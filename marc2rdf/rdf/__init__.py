"""RDF terms, IRIs and syntaxes."""
