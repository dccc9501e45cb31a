"""Warnings about the radio model: what is not known of the air, and a gain that would fit better."""

import numpy as np

from asra.planning.air.contention import find_radios
from asra.planning.problem import Instance
from asra.radio.calibration import fitted_gain_db
from asra.schema.base import PlanWarning
from asra.snapshot.ranges import quote
from utmax.arrays import Ints

_NAMED_NODES = 3


def radio_warnings(instance: Instance) -> list[PlanWarning]:
    return [*_sharing_warnings(instance), *_block_warnings(instance), *_gain_warnings(instance)]


def unsettled_warnings(instance: Instance, link: Ints) -> list[PlanWarning]:
    """For a scheme, and for the present association that it is compared with."""
    if instance.air is None or (before := instance.present.air) is None:
        return []
    unsettled = (before.unsettled | instance.air.allocate(link).unsettled)[before.radio_of_node]
    if not unsettled.any():
        return []
    message = (
        "The airtime of some access points keeps changing as they disturb each other, first "
        f"{quote(instance.snapshot.node_ids[unsettled.argmax()])}. Their airtime and rates are estimates."
    )
    return [PlanWarning(code="airtime_unsettled", message=message, count=int(unsettled.sum()))]


def _sharing_warnings(instance: Instance) -> list[PlanWarning]:
    snapshot, algorithm = instance.snapshot, instance.options.algorithm
    nodes = snapshot.nodes
    if not snapshot.header.radio.shared_channels or not any(
        map(nodes.has, ("radio_id", "frequency_mhz", "channel"))
    ):
        return []
    radios = instance.air.sharing.radios if instance.air else find_radios(snapshot)
    if algorithm != "auto":
        message = (
            f"Some access points share a radio or a channel, but {algorithm} keeps the paper's model, in "
            "which they never meet. Its rates may be several times too high; auto plans for shared air."
        )
        shares = radios.may_meet.any() or len(radios) < len(nodes)
        return [PlanWarning(code="sharing_ignored", message=message)] if shares else []
    rows = np.flatnonzero((radios.may_meet & ~radios.surveyed)[radios.of_node])
    if not rows.size:
        return []
    named = ", ".join(quote(snapshot.node_ids[row]) for row in rows[:_NAMED_NODES])
    more = f" and {rows.size - _NAMED_NODES:,} more" if rows.size > _NAMED_NODES else ""
    message = (
        f"Access points share a channel and have no neighbours list: {named}{more}. Who hears whom was "
        "guessed from the UEs' readings, so the plan is cautious and its rates are rough. Measure the RSSI "
        "at which each access point hears the others (iw dev X scan, or iwinfo X scan), and give it as "
        "neighbours."
    )
    return [PlanWarning(code="neighbours_unknown", message=message, count=rows.size)]


def _block_warnings(instance: Instance) -> list[PlanWarning]:
    if instance.air is None:
        return []
    sharing = instance.air.sharing
    block = sharing.blocks.of_radio
    ends = block[sharing.contention.pairs]
    is_cut = np.isin(block, ends[ends[:, 0] != ends[:, 1]])[sharing.radios.of_node]
    if not is_cut.any():
        return []
    message = (
        "Too many access points take turns in one group for their airtime to be worked out exactly, first "
        f"{quote(instance.snapshot.node_ids[is_cut.argmax()])}. Their airtime and rates are estimates, and "
        "one radio's may be far off. Plan areas that do not hear each other one at a time."
    )
    return [PlanWarning(code="airtime_approximate", message=message, count=int(is_cut.sum()))]


def _gain_warnings(instance: Instance) -> list[PlanWarning]:
    fit = fitted_gain_db(instance.snapshot, instance.readings)
    if fit is None:
        return []
    (gain_db, count), in_use_db = fit, instance.snapshot.header.radio.sensitivity_gain_db
    message = (
        f"The {count:,} Wi-Fi readings that have both a power and a rate fit best with "
        f"radio.sensitivity_gain_db {gain_db:g}, and it is {in_use_db:g}."
    )
    return [PlanWarning(code="sensitivity_gain", message=message, count=count)]
