"""A scheme's headline in plain words."""

from decimal import ROUND_CEILING, Context

from asra.schema.scheme import SchemeHeader

_NOTICEABLE_GAIN = 0.0005


def gain_sentence(scheme: SchemeHeader) -> str:
    """What the scheme does for the geometric mean rate, which it calls typical."""
    before, after = scheme.kpis.before, scheme.kpis.after
    if after.ues_served == 0:
        return "No UE can be served."
    planned = f"{significant(after.geometric_mean_mbps)} Mbit/s"
    if before is None or before.geometric_mean_mbps == 0:
        return f"The typical UE gets {planned}."
    gain = after.geometric_mean_mbps / before.geometric_mean_mbps - 1
    if abs(gain) < _NOTICEABLE_GAIN:
        return f"The typical rate stays at {planned}."
    return (
        f"The typical rate {'rises' if gain > 0 else 'falls'} by {percent(abs(gain))}, "
        f"from {significant(before.geometric_mean_mbps)} to {planned}."
    )


def certificate_sentence(scheme: SchemeHeader) -> str:
    """How near the best the scheme is proved to be."""
    if scheme.status == "heuristic":
        return f"This is the {scheme.solver.algorithm.upper()} baseline, which proves nothing about the best."
    if scheme.status == "optimal":
        return "This scheme is proved to be the best possible."
    stop = {
        "within_gap": "",
        "time_limit": "The time limit stopped the search. ",
        "cancelled": "The search was cancelled. ",
    }[scheme.status]
    if scheme.gap is None:
        return f"{stop}Nothing is proved about how near the best this scheme is."
    if scheme.served_weight < scheme.served_weight_bound * (1 - 1e-9):
        return (
            f"{stop}This scheme is within {_at_most(scheme.gap)} of the best that serves as much, "
            "but it may be possible to serve more."
        )
    return f"{stop}This scheme is proved to be within {_at_most(scheme.gap)} of the best possible."


def _at_most(gap: float) -> str:
    """Rounded up, so that the words never claim more than was proved."""
    return percent(float(Context(prec=2, rounding=ROUND_CEILING).create_decimal(str(gap))))


def service_sentence(scheme: SchemeHeader, unserved: int) -> str:
    """Who is served, and whether the rates before and after are those of as many UEs."""
    before, served = scheme.kpis.before, scheme.kpis.after.ues_served
    total = served + unserved
    if before is not None and before.ues_served != served:
        return (
            f"It serves {served:,} of {counted(total, 'UE')}, against {before.ues_served:,} now, "
            "so the rates before and after are not of the same UEs."
        )
    who = f"all {total:,} UEs" if total > 1 and not unserved else f"{served:,} of {counted(total, 'UE')}"
    if before is None:
        return f"It serves {who}. No UE has a serving node, so there is nothing to compare with."
    return f"It serves {who}."


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def percent(ratio: float, digits: int = 2) -> str:
    """With a space that keeps the sign on the number's line."""
    return f"{significant(100 * ratio, digits)}\N{NO-BREAK SPACE}%"


def significant(value: float, digits: int = 3) -> str:
    """At least so many significant digits, and never an exponent."""
    exponent = int(f"{value:.{digits - 1}e}".partition("e")[2])
    return f"{value:,.{max(0, digits - 1 - exponent)}f}" if value else "0"
