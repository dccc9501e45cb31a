"""Carry out a scheme, or a few moves on trial, and follow the effects as far as they reach.

A move changes what two radios want, hence their ρ, hence the airtime of their contenders and the rates of
the UEs that hear them, hence what other radios want. Blocks wait in a queue until no ρ changes any more.

Radios that adjust at once can overshoot together, and swing for ever. So a block that is slow to settle
takes shorter steps in ln ρ. At fixed demands for airtime they descend a convex function (Jiang and
Walrand, 2010). Interference moves those demands, so the rounds are limited too.
"""

from asra.planning.air.kernels.csma import (
    SILENT,
    airtime_if_busy,
    intensity_needed,
    rate_under_interference,
    weigh_states,
)
from asra.planning.air.kernels.records import Air
from asra.planning.air.kernels.scheduling import share_out
from asra.planning.air.kernels.trial import enqueue, keep, relink, touch
from utmax.arrays import NONE, Flags, Floats, Ints
from utmax.native.compiled import kernel, step

EXACT = 1e-11
"""The relative change in a ρ below which a scheme's figures are final."""

_ROUNDS_PER_VISIT = 4
_FULL_ROUNDS, _MOST_ROUNDS = 60, 10_000  # of a block: before its steps shorten, and in all
_SHORTEST_STRIDE = 0.25  # of a step: shorter is steadier, and slower
_SETTLED = 1e-6  # the relative error in a ρ that needs no warning if the rounds run out


@kernel
def carry_out(air: Air, link: Ints) -> None:
    """Put each UE on its link, or none. Starts from silence, so the result depends on `link` alone."""
    air.tally[0].handovers = 0
    for node in air.nodes:
        node.count = 0
    for index in range(air.radios.size):
        air.radios[index].count = 0
        air.load[index].intensity = SILENT
        touch(air, index)
    for ue in range(link.size):
        air.ues[ue].link = NONE
        relink(air, ue, link[ue])
    for index in range(air.blocks.size):
        _reweigh(air, index)
    settle(air, EXACT)
    keep(air)


@kernel
def survey(air: Air, peak_mbps: Floats, lost: Floats, most_airtime: Floats, unsettled: Flags) -> None:
    """Fill in what the scheme leaves for every link, in use or not, and for every radio."""
    for index, link in enumerate(air.links):
        peak_mbps[index], lost[index] = rate_under_interference(
            link, air.radios[link.radio].state, air.term_states, air.term_factors, air.probability
        )
    for index in range(air.radios.size):
        most_airtime[index] = airtime_if_busy(air, index)
        needed = intensity_needed(air, index)
        unsettled[index] = abs(needed - air.load[index].intensity) > _SETTLED * needed


@step
def settle(air: Air, tolerance: float) -> float:
    """Adjust the ρ until they hold. Returns the gain in score of the trial, which is −inf if infeasible."""
    tally = air.tally[0]
    while tally.queued:
        index = air.queue[tally.queue_head]
        tally.queue_head, tally.queued = (tally.queue_head + 1) % air.queue.size, tally.queued - 1
        air.blocks[index].queued = False
        for _ in range(_ROUNDS_PER_VISIT * (air.blocks[index].rounds < _MOST_ROUNDS)):
            if not _adjust_intensities(air, index, tolerance):
                break
    for position in range(tally.blocks):
        air.blocks[air.touched_blocks[position]].rounds = 0
    gain = 0.0
    for position in range(tally.radios):
        index = air.touched_radios[position]
        share_out(air, index)
        gain += air.load[index].score - air.kept_load[index].score
    return gain


@step
def _adjust_intensities(air: Air, index: int, tolerance: float) -> bool:
    """One round over the block's radios. Returns whether any ρ changed."""
    block, changed = air.blocks[index], False
    for position in range(block.radio_start, block.radio_stop):
        radio = air.block_radios[position]
        old, needed = air.load[radio].intensity, intensity_needed(air, radio)
        if abs(needed - old) > tolerance * needed:
            touch(air, radio)
            if block.rounds > _FULL_ROUNDS:
                needed = old * (needed / old) ** max(_FULL_ROUNDS / block.rounds, _SHORTEST_STRIDE)
            air.load[radio].intensity, changed = needed, True
    if changed:
        _reweigh(air, index)
        block.rounds += 1
    return changed


@step
def _reweigh(air: Air, index: int) -> None:
    block, tally = air.blocks[index], air.tally[0]
    if not block.touched:
        block.touched, air.touched_blocks[tally.blocks] = True, index
        tally.blocks += 1
    weigh_states(air, block)
    for position in range(block.dependant_start, block.dependant_stop):
        radio = air.dependants[position]
        if air.radios[radio].count:
            touch(air, radio)
            enqueue(air, air.radios[radio].block)
