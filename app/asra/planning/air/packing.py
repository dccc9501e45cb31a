"""Lay a problem and what its access points share out in the kernels' arrays."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from asra.planning.air.contention import Indices
from asra.planning.air.kernels import records
from asra.planning.air.sharing import Sharing
from utmax import Problem
from utmax.arrays import NONE, Flags, Floats, Ints, Records
from utmax.model.problem import NO_LIMIT, RATE_FLOOR_PER_BETA


def radio_budgets(sharing: Sharing, problem: Problem) -> Floats:
    """1 − background_load. The SSIDs of a radio agree in it, but one that is off has 0."""
    budget = np.zeros(len(sharing.radios))
    np.maximum.at(budget, sharing.radios.of_node, problem.budget)
    return budget


def idle_ues(problem: Problem) -> Flags:
    """Those that want at most a quarter of their best link."""
    best_mbps = np.zeros(problem.ue_count)
    np.maximum.at(best_mbps, problem.link_ue, problem.peak_rate_mbps)
    return problem.demand_mbps <= best_mbps / 4


def pack(sharing: Sharing, problem: Problem) -> records.Air:
    """With nobody served. The problem's links are in the order of their UEs."""
    blocks, terms, radio_count = sharing.blocks, sharing.terms, len(sharing.radios)
    link_radio, block_count = sharing.radios.of_node[problem.link_node], len(blocks.state_start) - 1
    part, whole, radio = blocks.subsets.T
    state_block = np.repeat(np.arange(block_count), np.diff(blocks.state_start))
    states = np.zeros((len(state_block), 2), np.int32)
    states[whole] = np.column_stack([part, radio])

    both_ways = np.concatenate([sharing.contention.pairs, sharing.contention.pairs[:, ::-1]])
    cut = both_ways[blocks.of_radio[both_ways[:, 0]] != blocks.of_radio[both_ways[:, 1]]]
    cut = cut[np.argsort(cut[:, 0], kind="stable")]
    dependencies = [
        blocks.of_radio * radio_count + np.arange(radio_count),
        blocks.of_radio[cut[:, 1]] * radio_count + cut[:, 0],
        (state_block[terms.states] * radio_count + link_radio[terms.link, None]).ravel(),
    ]
    block, dependant = np.divmod(np.unique(np.concatenate(dependencies)), radio_count)
    round_robin = np.zeros(radio_count, np.bool_)
    round_robin[sharing.radios.of_node] = problem.round_robin
    limit = NO_LIMIT if problem.max_handovers is None else problem.max_handovers

    return records.Air(
        links=_links(sharing, problem, link_radio),
        ues=_table(records.UE, problem.ue_count, **_runs("", problem.link_ue, problem.ue_count), link=NONE),
        nodes=_table(records.NODE, problem.node_count, seats=problem.max_ues),
        radios=_table(
            records.RADIO,
            radio_count,
            budget=radio_budgets(sharing, problem),
            block=blocks.of_radio,
            state=blocks.alone,
            member_start=_runs("", link_radio, radio_count)["start"],
            round_robin=round_robin,
            meets=sharing.meets,
            **_runs("cut_", cut[:, 0], radio_count),
        ),
        members=np.zeros(len(link_radio), np.int32),
        blocks=_table(
            records.BLOCK,
            block_count,
            **_runs("radio_", blocks.of_radio, block_count),
            **_runs("state_", state_block, block_count),
            **_runs("subset_", state_block[whole], block_count),
            **_runs("dependant_", block, block_count),
        ),
        block_radios=_ints(np.argsort(blocks.of_radio, kind="stable")),
        dependants=_ints(dependant),
        cuts=_ints(blocks.alone[cut[:, 1]]),
        states=states,
        subsets=_ints(blocks.subsets[:, :2]),
        term_states=_ints(terms.states),
        term_factors=np.ascontiguousarray(terms.factors),
        load=_table(records.LOAD, radio_count),
        probability=np.ones(len(states)),
        kept_load=_table(records.LOAD, radio_count),
        kept_probability=np.ones(len(states)),
        queue=np.zeros(block_count, np.int32),
        touched_radios=np.zeros(radio_count, np.int32),
        touched_blocks=np.zeros(block_count, np.int32),
        moves=_table(records.MOVE, problem.ue_count + 1),
        tally=_table(records.TALLY, 1, max_handovers=limit, closed_radio=NONE),
    )


def _links(sharing: Sharing, problem: Problem, link_radio: Indices) -> Records:
    ue, node = problem.link_ue, problem.link_node
    floor_mbps = np.maximum(problem.min_rate_mbps[ue], RATE_FLOOR_PER_BETA * problem.beta_mbps[node])
    # Where the floor does not set `share_lo`, the node's least share does, whatever the peak rate.
    by_floor = problem.share_lo <= floor_mbps / problem.peak_rate_mbps
    return _table(
        records.LINK,
        len(ue),
        clear_mbps=problem.peak_rate_mbps,
        worst_mbps=sharing.terms.worst_mbps,
        weight=problem.weight[ue],
        demand_mbps=problem.demand_mbps[ue],
        cap_mbps=problem.rate_cap_mbps,
        floor_mbps=floor_mbps,
        min_share=np.where(by_floor, 0.0, problem.share_lo),
        max_share=problem.max_share[node],
        beta_mbps=problem.beta_mbps[node],
        bonus=problem.net_bonus,
        ue=ue,
        node=node,
        radio=link_radio,
        usable=problem.usable,
        chosen=problem.chosen,
        idle=idle_ues(problem)[ue],
        **_runs("term_", sharing.terms.link, len(ue)),
    )


def _runs(prefix: str, owner: NDArray[Any], owner_count: int) -> dict[str, Indices]:
    """Where each owner's entries start and stop, once they are sorted by owner."""
    count = np.bincount(owner, minlength=owner_count)
    return {f"{prefix}start": np.cumsum(count) - count, f"{prefix}stop": np.cumsum(count)}


def _table(dtype: np.dtype[np.void], length: int, /, **columns: Any) -> Records:
    table = np.zeros(length, dtype)
    for name, column in columns.items():
        table[name] = column
    return table


def _ints(values: Indices) -> Ints:
    return np.ascontiguousarray(values, np.int32)
