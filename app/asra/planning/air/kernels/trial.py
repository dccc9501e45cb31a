"""Moves on trial: what they have touched, so that they can be kept or undone at the cost of that alone."""

import numpy as np

from asra.planning.air.kernels.records import Air
from utmax.arrays import NONE
from utmax.native.compiled import step


@step
def move(air: Air, ue: int, link: int) -> None:
    """Move the UE on trial. `settle` gives the gain, and then `keep` or `undo` ends the trial."""
    tally = air.tally[0]
    air.moves[tally.moves].ue, air.moves[tally.moves].link = ue, air.ues[ue].link
    tally.moves += 1
    for end in (np.int64(air.ues[ue].link), np.int64(link)):
        if end != NONE:
            touch(air, air.links[end].radio)
            enqueue(air, air.radios[air.links[end].radio].block)
    relink(air, ue, link)


@step
def keep(air: Air) -> None:
    _end_trial(air, True)


@step
def undo(air: Air) -> None:
    for position in range(air.tally[0].moves - 1, -1, -1):
        relink(air, air.moves[position].ue, air.moves[position].link)
    _end_trial(air, False)


@step
def enqueue(air: Air, block: int) -> None:
    tally = air.tally[0]
    if not air.blocks[block].queued:
        air.blocks[block].queued, air.queue[(tally.queue_head + tally.queued) % air.queue.size] = True, block
        tally.queued += 1


@step
def touch(air: Air, radio: int) -> None:
    tally = air.tally[0]
    if not air.radios[radio].touched:
        air.radios[radio].touched, air.touched_radios[tally.radios] = True, radio
        tally.radios += 1


@step
def _end_trial(air: Air, kept: bool) -> None:
    tally = air.tally[0]
    load, old_load = (air.load, air.kept_load) if kept else (air.kept_load, air.load)
    new, old = (air.probability, air.kept_probability) if kept else (air.kept_probability, air.probability)
    for position in range(tally.radios):
        radio = air.touched_radios[position]
        air.radios[radio].touched, old_load[radio] = False, load[radio]
    for position in range(tally.blocks):
        block = air.blocks[air.touched_blocks[position]]
        block.touched = False
        for state in range(block.state_start, block.state_stop):
            old[state] = new[state]
    tally.radios = tally.blocks = tally.moves = 0


@step
def relink(air: Air, index: int, target: int) -> None:
    ue, tally = air.ues[index], air.tally[0]
    if ue.link != NONE:
        link = air.links[ue.link]
        radio = air.radios[link.radio]
        radio.count -= 1
        air.members[ue.slot] = last = air.members[radio.member_start + radio.count]
        air.ues[air.links[last].ue].slot = ue.slot
        air.nodes[link.node].count -= 1
        tally.handovers -= link.chosen
    ue.link = target
    if target != NONE:
        link = air.links[target]
        radio = air.radios[link.radio]
        ue.slot = radio.member_start + radio.count
        air.members[ue.slot] = target
        radio.count += 1
        air.nodes[link.node].count += 1
        tally.handovers += link.chosen
