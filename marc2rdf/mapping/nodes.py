"""The two kinds of node that look the same under every tag: a field, and a number that a field cites."""

from marc2rdf.mapping import dewey_links
from marc2rdf.mapping.description import Description, scheme_code_term, typed
from marc2rdf.marc.record import Field
from marc2rdf.numbers.notation import Notation
from marc2rdf.numbers.schemes import Scheme
from marc2rdf.rdf.terms import BF, CLASS, MC, RDFS, Node, Term

_NUMBER_TYPES = typed(BF.Classification)
_DEWEY_NUMBER_TYPES = typed(BF.Classification, BF.ClassificationDdc)


def field_node(description: Description, name: str, field: Field, *types: Term) -> Node:
    """Return the node of a field. Its `mc:marc` keeps the whole field, as the standard prints it."""
    node = description.node(name, typed(*types))
    node.add_text(MC.marc, field.printed())
    return node


def number_node(description: Description, name: str, number: Notation, scheme: Scheme) -> Node:
    """Return the node of a cited number or span, with its parts and a link to its class.

    `$z2$a43` in Dewey's 23rd edition gives

        a bf:Classification, bf:ClassificationDdc ;
        rdfs:label "T2--43" ; bf:classificationPortion "43" ; bf:table "2" ;
        bf:source classSchemes:ddc ; bf:edition "23" ; mc:class <class/ddc/23/T2--43> .
    """
    node = description.node(name, _DEWEY_NUMBER_TYPES if scheme.is_dewey else _NUMBER_TYPES)
    label = number.label
    node.add_text(RDFS.label, label)
    node.add_text(BF.classificationPortion, number.start)
    node.add_text(BF.spanEnd, number.end)
    node.add_text(BF.table, number.table)
    node.add_text(BF.tableSeq, number.sequence)
    if scheme.code:
        node.add(BF.source, scheme_code_term(scheme.code))
    node.add_text(BF.edition, scheme.edition)
    # A number in an add table names a class only if the field says where that add table is found.
    if number.host or not number.sequence:
        node.add(CLASS, description.class_term(scheme, label))
    dewey_links.note_number(description, node, label, scheme)
    return node
