"""A name for each Dewey number that is the same in every edition.

`mc:class` names a class in one edition, so it does not meet data that states no edition. The GND, the German
authority file, names Berlin by the IRI that dewey.info had for the number in any edition:

    085 ##$81$z2$s43155

    <123#085-1-s1> rdfs:seeAlso <http://dewey.info/class/2--43155/> .

The site is gone, so these IRIs are only names. The German subject groups only look like Dewey numbers, and get none.
"""

import re
from functools import lru_cache

from marc2rdf.mapping.description import Description
from marc2rdf.numbers.schemes import Scheme
from marc2rdf.rdf.iris import dewey_info_iri
from marc2rdf.rdf.terms import RDFS, Node, statement

# The label of a number or a span. A faulty number, or one in an add table without its host, names no class.
_DEWEY_LABEL = re.compile(
    r"""
    (?: T [1-7][ABC]? -- [0-9]+ (?: -[0-9]+ )?                      # T2--43155, T1--093-099
      | [0-9]{3} (?: \.[0-9]+ )? (?: -[0-9]{3} (?: \.[0-9]+ )? )?   # 599.09, 616.1-616.9
    )
    (?: : (?: [0-9]+; )? [0-9]+ (?: -[0-9]+ )? )?                   # :06, in an add table at that number
    """,
    re.VERBOSE,
)


def note_number(description: Description, node: Node, label: str, scheme: Scheme) -> None:
    """Remember a cited number or a class, if it is Dewey's. Its link must wait until the digest is taken."""
    if scheme.is_dewey and not scheme.is_subject_groups:
        description.dewey_labels[node] = label


def describe(description: Description) -> None:
    """Link each number that was noted to its name without an edition."""
    for node, label in description.dewey_labels.items():
        node.statements += _link_statements(label)


@lru_cache(maxsize=16384)
def _link_statements(label: str) -> tuple[str, ...]:
    if not _DEWEY_LABEL.fullmatch(label):
        return ()
    return (statement(RDFS.seeAlso, f"<{dewey_info_iri(label)}>"),)
