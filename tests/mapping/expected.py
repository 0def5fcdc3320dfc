"""The parts of expected graphs that every field has."""


def dewey_number(node, owner, label, edition, start=None, more=""):
    """Return the Turtle of a cited Dewey number. `start` is for a label that is more than the bare number."""
    return f"""
        <{node}> a bf:Classification, bf:ClassificationDdc ; mc:about <{owner}> ; rdfs:label "{label}" ;
            bf:classificationPortion "{start or label}" ; bf:source classSchemes:ddc ; bf:edition "{edition}" ;
            mc:class <class/ddc/{edition}/{label.replace(":", "%3A")}> ;
            rdfs:seeAlso <http://dewey.info/class/{label.removeprefix("T")}/> ; {more} .
    """


def undated_publication(record_id):
    """Return the Turtle of the publication of a work whose record has no 008."""
    return f"""
        <{record_id}#Work> schema:publication <{record_id}#publication> .
        <{record_id}#publication> mc:about <{record_id}#Work> .
    """


# The class of the book of Tobit in the Italian translation of edition 20, and its graph without any notes.
ITALIAN = "084 8#$addc$c20$eita"
TOBIAH = "class/ddc/20-ita/222.86"
TOBIAH_FIELDS = (ITALIAN, "153 ##$a222.86$jTobia")
TOBIAH_GRAPH = f"""
    <{TOBIAH}> a skos:Concept ; skos:notation "222.86" ; skos:prefLabel "Tobia"@it ; mc:edition "20-ita" ;
        skos:broader <class/ddc/20-ita/222.8> ; bf:source classSchemes:ddc ; skos:inScheme <class/ddc/20-ita/> ;
        dcterms:bibliographicCitation "Dewey Decimal Classification, edition 20-ita"@en ;
        rdfs:seeAlso <http://dewey.info/class/222.86/> .
    <class/ddc/20-ita/> a skos:ConceptScheme ; bf:source classSchemes:ddc ;
        skos:prefLabel "Dewey Decimal Classification, edition 20-ita"@en ;
        dcterms:description "The classes that this catalogue describes in Dewey Decimal Classification, edition 20-ita."@en .
"""
