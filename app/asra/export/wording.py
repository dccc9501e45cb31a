"""A scheme's headline in plain words."""

from decimal import ROUND_CEILING, Context

from asra.schema.scheme import SchemeHeader

_NOTICEABLE_GAIN = 0.0005
_OPTIMAL_GAP = 1e-6
_HUGE_GAP = 1.0


def gain_sentence(scheme: SchemeHeader) -> str:
    """What the scheme does for the geometric mean rate, which it calls typical."""
    before, after = scheme.kpis.before, scheme.kpis.after
    if after.ues_served == 0:
        return "No UE can be served."
    if before is None or before.geometric_mean_mbps == 0:
        return f"The typical UE gets {significant(after.geometric_mean_mbps)} Mbit/s."
    return f"The typical rate {rate_change(before.geometric_mean_mbps, after.geometric_mean_mbps)}."


def busy_sentence(scheme: SchemeHeader) -> str:
    """The same for the UEs that want more, whose gain the idle ones hide. Empty if all UEs are alike."""
    before, after = scheme.kpis.before, scheme.kpis.after
    if not (after.busy and after.busy.ues and after.ues_demand_met):
        return ""
    who = counted(after.busy.ues, "busy UE")
    if not (before and before.busy and before.busy.geometric_mean_mbps):
        return f"The typical rate of the {who} is {significant(after.busy.geometric_mean_mbps)} Mbit/s."
    now = "" if before.busy.ues == after.busy.ues else f" ({before.busy.ues:,} now)"
    change = rate_change(before.busy.geometric_mean_mbps, after.busy.geometric_mean_mbps)
    return f"The typical rate of the {who}{now} {change}."


def rate_change(before_mbps: float, after_mbps: float) -> str:
    gain, after = after_mbps / before_mbps - 1, f"{significant(after_mbps)} Mbit/s"
    if abs(gain) < _NOTICEABLE_GAIN:
        return f"stays at {after}"
    verb = "rises" if gain > 0 else "falls"
    return f"{verb} by {percent(abs(gain))}, from {significant(before_mbps)} to {after}"


def certificate_sentence(scheme: SchemeHeader) -> str:
    """How near the best the scheme is proved to be."""
    if scheme.status == "heuristic" and scheme.solver.algorithm in ("prmax", "apmax"):
        return f"This is the {scheme.solver.algorithm.upper()} baseline, which proves nothing about the best."
    if scheme.status == "optimal":
        return "This scheme is proved to be the best possible."
    cause = {
        "within_gap": "",
        "time_limit": "The time limit stopped the search. ",
        "cancelled": "The search was cancelled. ",
        "heuristic": "Access points share the air, which makes the bound loose. ",
    }[scheme.status]
    if scheme.gap is None:
        return f"{cause}Nothing is proved about how near the best this scheme is."
    serves_most = scheme.served_weight >= scheme.served_weight_bound * (1 - 1e-9)
    if scheme.gap >= _HUGE_GAP:
        more = "" if serves_most else ", and it may be possible to serve more"
        return f"{cause}Little is proved: the bound leaves room for over twice the typical rate{more}."
    if serves_most:
        return f"{cause}This scheme is proved to be within {_at_most(scheme.gap)} of the best possible."
    return (
        f"{cause}This scheme is within {_at_most(scheme.gap)} of the best that serves as much, "
        "but it may be possible to serve more."
    )


def conditional_sentence(scheme: SchemeHeader) -> str:
    """What `conditional_gap` means. Empty where no air is shared."""
    if (gap := scheme.conditional_gap) is None:
        return ""
    frozen = "If every radio's airtime and peak rates stayed as this scheme leaves them"
    if gap >= _HUGE_GAP:
        return f"{frozen}, another might still give over twice the typical rate (the conditional gap)."
    better = "be better" if gap <= _OPTIMAL_GAP else f"be more than {_at_most(gap)} better"
    return f"{frozen}, no other would {better} (the conditional gap); moves change both, so that is no proof."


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
