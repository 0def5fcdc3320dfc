"""What can be wrong with a record before any shape sees it, in English and French.

A reader does not raise an error for a damaged record. It notes a `Fault` and goes on. The pipeline, which
knows the file, the position and the user's language, later turns the fault into a `Finding`:

    fault = Fault(Cause.SHORT_LEADER, (20,), tag="LDR")
    fault.message("en")     "The leader has 20 characters instead of 24."

To report something new, add a `Cause`. Several causes share a rule, whose id is public and is listed in
`docs/input.md`.
"""

from enum import Enum
from typing import NamedTuple

from marc2rdf.findings import Finding, Severity
from marc2rdf.wording import printable

# How many characters of a damaged record's own text a message may quote.
EXCERPT_LENGTH = 80

# The severity of each rule that is checked in Python. The other rules are in the shapes.
READING_RULES: dict[str, Severity] = {
    "record-unreadable": "error",
    "file-damaged": "error",
    "record-unwritable": "error",
    "record-malformed": "warning",
    "record-undelivered": "warning",
    "encoding-mismatch": "warning",
    "character-invalid": "warning",
    "id-missing": "warning",
    "id-duplicate": "warning",
    "id-rounded": "warning",
    "call-number-missing": "warning",
    "harvest-incomplete": "warning",
    "deletion-unmatched": "warning",
    "update-ambiguous": "warning",
    "update-refused": "warning",
    "update-out-of-order": "warning",
    "file-skipped": "info",
}


class Cause(Enum):
    """A kind of fault: the id of its rule, then its message in English and in French.

    Each `{}` in a message is filled from `Fault.details`, in the same order in both languages.
    """

    def __init__(self, rule: str, english: str, french: str) -> None:
        self.rule = rule
        self.english = english
        self.french = french

    # A record is lost.
    RECORD_CUT = (
        "record-unreadable",
        "The record is cut off, or its directory does not match its fields. It was left out; export it again.",
        "La notice est tronquée, ou son répertoire ne correspond pas à ses zones. Elle est écartée ; exportez-la de nouveau.",
    )
    ILL_FORMED = (
        "record-unreadable",
        "The record is not well-formed {}: {}.",
        "La notice n'est pas du {} bien formé : {}.",
    )
    BAD_ROW = (
        "record-unreadable",
        "The row has no number that can be read in {}.",
        "La ligne n'a pas d'indice lisible dans {}.",
    )
    OPEN_QUOTATION = (
        "record-unreadable",
        "A quotation mark is left open, so a cell has swallowed the rows after it. Close or remove the mark.",
        "Un guillemet reste ouvert ; une cellule a donc absorbé les lignes suivantes. Fermez-le ou retirez-le.",
    )
    NO_ID_TO_DELETE = (
        "record-unreadable",
        "The row has {} in place of a whole id, so nothing was deleted for it.",
        "La ligne a {} au lieu d'un identifiant complet ; rien n'a donc été supprimé.",
    )
    NO_FIELDS = (
        "record-unreadable",
        "No MARC fields can be found in the record, so it was left out. Any stored version of it is kept.",
        "Aucune zone MARC ne se trouve dans la notice ; elle est écartée. La version déjà chargée est conservée.",
    )

    # Part of a file is lost.
    FILE_CUT = (
        "file-damaged",
        "The file stops before its end, so records may be missing. Copy or export the file again.",
        "Le fichier s'arrête avant sa fin ; des notices peuvent manquer. Copiez-le ou exportez-le de nouveau.",
    )
    FILE_UNREADABLE = (
        "file-damaged",
        "The file cannot be read to its end: {}.",
        "Le fichier ne peut être lu jusqu'au bout : {}.",
    )

    # `fix` cannot write a record as it should.
    LEFT_OUT = (
        "record-unwritable",
        "The record is not in the output: {}.",
        "La notice n'est pas dans le fichier produit : {}.",
    )
    LEFT_UNMENDED = (
        "record-unwritable",
        "The record was copied without its mends: {}.",
        "La notice a été copiée sans ses corrections : {}.",
    )
    TEXT_LEFT_OUT = (
        "record-unwritable",
        "The output lacks this text, which is not a field: {}. Correct it in the input, and run fix again.",
        "Ce texte, qui n'est pas une zone, manque dans le fichier produit : {}. Corrigez l'entrée et relancez fix.",
    )
    RESHAPED = (
        "record-malformed",
        "Other programs could not read the field {}, so it was written as {}.",
        "D'autres programmes ne pourraient lire la zone {} ; elle a donc été écrite ainsi : {}.",
    )

    # A record is damaged, but its fields were found.
    WRONG_LENGTHS = (
        "record-malformed",
        "The lengths in the leader or the directory are wrong. The fields were found all the same, by their terminators.",
        "Les longueurs du guide ou du répertoire sont fausses ; les zones ont été délimitées sans elles.",
    )
    SHORT_LEADER = (
        "record-malformed",
        "The leader has {} characters instead of 24.",
        "Le guide a {} caractères au lieu de 24.",
    )
    STRAY_TEXT = (
        "record-malformed",
        "This is not a field, and was left out: {}",
        "Ceci n'est pas une zone et a été écarté : {}",
    )
    SECOND_ID = (
        "record-malformed",
        "A second 001, {}, follows the fields. If it starts another record, an empty line must come before it.",
        "Une seconde zone 001, {}, suit les autres. Si elle ouvre une notice, une ligne vide doit la précéder.",
    )
    UNEVEN_ROW = (
        "record-malformed",
        "The row has {} cells and the heading has {}, so its columns may have shifted.",
        "La ligne a {} cellules et l'en-tête en a {} ; ses colonnes sont peut-être décalées.",
    )
    ZEROS_RESTORED = (
        "record-malformed",
        "The number {} was read as {}, since spreadsheets drop leading zeros.",
        "L'indice {} a été lu {}, car les tableurs suppriment les zéros de tête.",
    )

    # Encodings and characters.
    OTHER_ENCODING = (
        "encoding-mismatch",
        "The record is declared as {} but was read as {}, which its bytes fit. If letters look wrong, give --encoding.",
        "La notice est déclarée en {} mais a été lue en {}, selon ses octets ; voir --encoding.",
    )
    GUESSED_ENCODING = (
        "encoding-mismatch",
        "The record is not UTF-8 and was read as Windows-1252. If letters look wrong, name its encoding with --encoding.",
        "La notice n'est pas en UTF-8 et a été lue en Windows-1252 ; voir --encoding.",
    )
    SHEET_NOT_UTF8 = (
        "encoding-mismatch",
        "The sheet is not UTF-8 and was read as Windows-1252. If letters look wrong, name its encoding with --encoding.",
        "Le tableau n'est pas en UTF-8 et a été lu en Windows-1252. Si des lettres sont fausses, voir --encoding.",
    )
    CONTROL_CHARACTER = (
        "character-invalid",
        "Control characters were removed from the field: {}.",
        "Des caractères de contrôle ont été retirés de la zone : {}.",
    )
    UNDECODABLE = (
        "character-invalid",
        "A character cannot be decoded, or was already lost in the file; U+FFFD stands in its place.",
        "Un caractère ne peut être décodé, ou était déjà perdu dans le fichier ; U+FFFD le remplace.",
    )

    # Ids.
    ID_MISSING = (
        "id-missing",
        "The record has no id in {}, so one was made from its content. If another field has the id, give --id-field.",
        "La notice n'a pas d'identifiant en {} ; il a été tiré de son contenu. S'il est dans une autre zone, voir --id-field.",
    )
    ID_DUPLICATE = (
        "id-duplicate",
        "Record {} has the same id or class as record {} of {}, but other data; it is kept apart as {}",
        "La notice {} a l'identifiant ou l'indice de la notice {} de {}, mais en diffère ; elle devient {}",
    )
    ID_STORED = (
        "id-duplicate",
        "The store has other data for this id or class. To replace that, load with --update. The record is kept apart as {}",
        "Le dépôt a d'autres données pour cet identifiant ou indice ; la notice devient {} (voir --update)",
    )

    # Rows of a sheet.
    NO_CALL_NUMBER = (
        "call-number-missing",
        "The row has no call number, so it was left out. 'marc2rdf shelve' keeps such rows.",
        "La ligne n'a pas de cote et a donc été écartée. « marc2rdf shelve » conserve ces lignes.",
    )
    ID_ROUNDED = (
        "id-rounded",
        "A spreadsheet has rounded the id to {}, so it was not used. Export the list again, with the ids as text.",
        "Un tableur a arrondi l'identifiant en {} ; il n'a pas servi. Exportez de nouveau, les identifiants en texte.",
    )
    ROW_ID_DUPLICATE = (
        "id-duplicate",
        "The row has the same id as row {} of {}, but another call number or title. Both rows were kept.",
        "La ligne a l'identifiant de la ligne {} de {}, mais une autre cote ou un autre titre. Les deux sont gardées.",
    )

    # Replies of OAI-PMH and SRU servers.
    SRU_DIAGNOSTIC = (
        "record-undelivered",
        "The SRU server sent the diagnostic {} in place of a record.",
        "Le serveur SRU a envoyé le diagnostic {} à la place d'une notice.",
    )
    EMPTY_RECORD = (
        "record-undelivered",
        "The server sent a record without fields, as Koha does for one that it cannot parse. Any stored version "
        "is kept; mend the record in the catalogue.",
        "Le serveur a envoyé une notice sans zones, comme Koha pour une notice qu'il ne peut lire. La version déjà "
        "chargée est conservée ; corrigez la notice dans le catalogue.",
    )
    REQUEST_DIAGNOSTIC = (
        "record-undelivered",
        "Beside its records, the server sent: {}.",
        "Outre ses notices, le serveur a envoyé : {}.",
    )
    REQUEST_FAILED = (
        "file-damaged",
        "The server sent no records, but: {}.",
        "Le serveur n'a envoyé aucune notice, mais : {}.",
    )
    MORE_TO_COME = (
        "harvest-incomplete",
        "This is one page of a longer list, and the next page is not in the input. Add that page, or use 'marc2rdf harvest'.",
        "Ceci est une page d'une liste plus longue, et la page suivante n'est pas fournie. Ajoutez-la.",
    )
    ENDED_SHORT = (
        "harvest-incomplete",
        "The list ends after {} of the {} records that the server stated. Fetch the list again.",
        "La liste s'arrête après {} des {} notices annoncées par le serveur. Redemandez la liste.",
    )
    NOT_ALL_FETCHED = ("harvest-incomplete", "{}", "{}")  # `harvest` words its own messages, in English.

    # Updates.
    NOTHING_TO_DELETE = (
        "deletion-unmatched",
        "The deletion matches nothing that is stored. The record may never have had one of the fields.",
        "La suppression ne correspond à rien dans le dépôt. La notice n'a peut-être jamais eu l'une des zones.",
    )
    MAY_BE_ANOTHER = (
        "update-ambiguous",
        "The stored record {} may be the one that is meant, but that is not certain, so it was kept. Check it by hand.",
        "Il peut s'agir de {}, mais ce pourrait être une autre notice ; elle est donc laissée telle quelle.",
    )
    DISPLACED = (
        "update-ambiguous",
        "The record took the place of {}, which has the same id or number and was not deleted.",
        "La notice a pris la place de {}, qui a le même identifiant ou indice et n'a pas été supprimée.",
    )
    OTHER_AGENCY = (
        "update-ambiguous",
        "The record's 003 is {}, but the stored record with this id has {}. They are different records, so the "
        "stored one was kept. To have both, load this agency's records under another --base.",
        "La zone 003 de la notice est {}, mais la notice déjà chargée sous cet identifiant a {}. Ce sont deux notices "
        "distinctes ; la première est conservée. Pour avoir les deux, chargez celle-ci sous une autre --base.",
    )
    TOO_DAMAGED = (
        "update-refused",
        "Part of the record may be missing, so the stored version was kept. Export the record again.",
        "Une partie de la notice manque peut-être ; la version déjà chargée est conservée. Exportez-la de nouveau.",
    )
    OUT_OF_ORDER = (
        "update-out-of-order",
        "The record's 005 is {}, but it was applied after a newer version, of {}, in {}. Files in a folder are read "
        "by name. Run the update again, and name the files from the oldest to the newest.",
        "La zone 005 de la notice est {}, mais elle a été appliquée après une version plus récente, de {}, dans {}. "
        "Les fichiers d'un dossier sont lus par nom. Relancez en les nommant du plus ancien au plus récent.",
    )

    # A file is passed over: it is empty, or it lies in a folder or an archive and is something else.
    NO_CHANGES = (
        "file-skipped",
        "The file has no records, so it was taken for a day without changes.",
        "Le fichier ne contient aucune notice ; il est tenu pour un jour sans changement.",
    )
    NOT_MARC = ("file-skipped", "Passed over: {}.", "Fichier ignoré : {}.")


class Fault(NamedTuple):
    """Something that went wrong in reading, not yet worded and not yet placed in a file."""

    cause: Cause
    details: tuple[object, ...] = ()
    """The values for the gaps in the cause's message."""
    tag: str | None = None
    """The tag of the field that is concerned, or "LDR" for the leader."""
    field: str | None = None
    """The field that is concerned, as `Field.printed` writes it."""

    def message(self, language: str = "en") -> str:
        """Return the message in French for "fr", and otherwise in English."""
        template = self.cause.french if language == "fr" else self.cause.english
        # The details may be a file's or a server's own words, with control characters or a full stop.
        message = printable(template.format(*self.details))
        if message.endswith(".."):
            return message.removesuffix(".")
        return message

    def finding(self, language: str, file: str, position: int | None = None, record: str = "") -> Finding:
        """Return the fault as a finding for the report.

        `position` and `record` are the place of the record in the file, and its id. Leave them out for a
        fault of the file as a whole.
        """
        return Finding(
            file=file,
            position=position,
            record=record or None,
            tag=self.tag,
            field=self.field,
            rule=self.cause.rule,
            severity=READING_RULES[self.cause.rule],
            message=self.message(language),
        )
