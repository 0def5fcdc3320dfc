"""Small BIBFRAME catalogues, shaped as the Library of Congress's converter writes them."""

from tests.support.running import TURTLE_HEAD


def work(name, number, title="Trees", iri=None):
    """Return the Turtle of a work with a SuDoc number, an instance and a series."""
    iri = iri or f"{name}#Work"
    return f"""
        <{iri}> a bf:Work ; bf:hasInstance <{name}#Instance> ;
            bf:title [ a bf:Title ; bf:mainTitle "{title}" ] ;
            bf:classification [ a bf:Classification ; rdfs:label "{number}" ; bf:source classSchemes:sudocs ] ;
            bf:relation [ bf:associatedResource [ a bf:Work ; bf:title [ bf:mainTitle "Series of {title}" ] ] ] .
        <{name}#Instance> a bf:Instance ; bf:instanceOf <{iri}> ;
            bf:identifiedBy [ a bf:OclcNumber ; rdf:value "ocm0000007" ] ;
            bf:electronicLocator <https://purl.test/{name}> .
    """


def catalogue(*turtle):
    """Return a whole document. Its IRIs are under the default base, unless they say otherwise."""
    return (TURTLE_HEAD + "".join(turtle)).encode()
