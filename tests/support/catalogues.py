"""Generated catalogues in which every question has many rows."""

from tests.support.records import CLASS, record

EDITION = "084 0#$addc$c23$eita"


def dewey(count):
    """Give so many classes with 683, 686 and 765, and twice as many works that use them."""
    for n in range(count):
        base, place = f"{100 + n % 800}.{n // 800 + 1}", f"{n + 1}1"
        yield record(
            f"001 t{n}",
            EDITION,
            f"153 ##$z2$a{place}$jPlace {n}",
            f"686 {n % 4}#$z2$b{n + 1}$o{base}",
            leader=CLASS,
        )
        yield record(
            f"001 c{n}", EDITION, f"153 ##$a{base}{place}$jTopic {n}", f"683 {n % 3}#$iSee$a{base}",
            f"765 0#$b{base}$z2$s{place}$u{base}{place}", leader=CLASS,
        )  # fmt: skip
        number = f"082 04$a{base}{place}$223/ita"
        yield record(f"001 w{n}", number, f"085 ##$b{base}$z2$s{place}", f"245 10$aBuilt {n}")
        yield record(f"001 p{n}", number, f"245 10$aPlain {n}")
