"""Generated catalogues in which every question has many rows."""

from tests.support.records import CLASS, record

EDITION = "084 0#$addc$c23$eita"


def dewey(count):
    """Yield four records for each of `count` built numbers, such as 100.111 from the base 100.1 and T2--11.

    They are the class of the place (id `t0`, with a 686), the class of the built number (`c0`, with a 683 and
    a 765), a work that analyses the number in an 085 (`w0`), and a work that only has it in 082 (`p0`).
    """
    for n in range(count):
        base = f"{100 + n % 800}.{n // 800 + 1}"
        place = f"{n + 1}1"
        built = base + place
        yield record(
            f"001 t{n}",
            EDITION,
            f"153 ##$z2$a{place}$jPlace {n}",
            f"686 {n % 4}#$z2$b{n + 1}$o{base}",  # Every first indicator in turn.
            leader=CLASS,
        )
        yield record(
            f"001 c{n}",
            EDITION,
            f"153 ##$a{built}$jTopic {n}",
            f"683 {n % 3}#$iSee$a{base}",
            f"765 0#$b{base}$z2$s{place}$u{built}",
            leader=CLASS,
        )
        field_082 = f"082 04$a{built}$223/ita"
        yield record(f"001 w{n}", field_082, f"085 ##$b{base}$z2$s{place}", f"245 10$aBuilt {n}")
        yield record(f"001 p{n}", field_082, f"245 10$aPlain {n}")
