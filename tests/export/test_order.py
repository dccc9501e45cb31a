"""An export, run as it stands, overfills no node."""

from collections import defaultdict

from hypothesis import given, settings
from hypothesis import strategies as st

from asra.export.moves import InexpressibleError, express
from tests.export.networks import ap, commands, exported, planned, reasons, ue

FULL = "its target is full until a move left out here is made"
PEAK_MBPS = 10


def steps(network, left_out=()):
    def instruct(move):
        if move.ue["id"] in left_out:
            raise InexpressibleError("left out")
        return move.ue["id"], move.source["id"], move.target["id"]

    expressed = express(*planned(network), instruct)
    return [[move for _, move in step] for step in expressed.steps], reasons(expressed)


def chain(**limit):
    nodes = [ap(name, **limit) for name in "abcd"]
    return {"nodes": nodes, "ues": [ue("u", "a", "b"), ue("v", "b", "c"), ue("w", "c", "d")]}


def test_a_seat_is_freed_before_it_is_taken():
    script = exported(chain(max_ues=1), "hostapd").content.decode()
    assert [line for line in script.splitlines()[1:] if line.startswith("#")] == [
        *("# step 1", "# on c: w to d"),
        *("# step 2", "# on b: v to c"),
        *("# step 3", "# on a: u to b"),
    ]


def test_moves_that_wait_for_a_skipped_one_are_skipped():
    for limit in ({"max_ues": 1}, {"min_share": 0.6}):
        assert steps(chain(**limit), {"w"}) == ([], {"w": "left out", "v": FULL, "u": FULL})
        assert steps(chain(**limit), {"v"}) == ([[("w", "c", "d")]], {"v": "left out", "u": FULL})


def test_a_swap_of_full_nodes_is_made_whole_or_not_at_all():
    swap = {"nodes": [ap("a", max_ues=1), ap("b", max_ues=1)], "ues": [ue("u", "a", "b"), ue("v", "b", "a")]}
    assert steps(swap) == ([[("u", "a", "b"), ("v", "b", "a")]], {})
    assert steps(swap, {"u"}) == ([], {"u": "left out", "v": FULL})


def test_a_ue_that_must_leave_is_listed():
    network = {"nodes": [ap("a"), ap("b")], "ues": [ue("u", "a", "b", forbid=["a", "b"]), {"id": "never on"}]}
    export = exported(network, "hostapd")
    assert commands(export) == []
    assert reasons(export) == {"u": "it is unserved, and must be released before step 1"}


@st.composite
def crowded_networks(draw):
    names = "abcd"
    nodes = [ap(name, max_ues=draw(st.integers(1, 3)), scheduler="planned") for name in names]
    ues = []
    for number in range(draw(st.integers(2, 9))):
        source, target = draw(st.permutations(names))[:2]
        rules = {
            "forbid": draw(st.sampled_from([[source], []])),
            "min_rate_mbps": draw(st.sampled_from([0, 4, 6])),
        }
        ues.append(ue(f"u{number}", source, target, **rules))
    return {"nodes": nodes, "ues": ues}, draw(
        st.sets(st.sampled_from([one["id"] for one in ues]), max_size=3)
    )


def reaches(moves, start, goal):
    reached = {start}
    for _ in moves:
        reached |= {target for _, source, target in moves if source in reached}
    return goal in reached


@settings(max_examples=150)
@given(crowded_networks())
def test_replaying_an_export_never_overfills_a_node(case):
    network, left_out = case
    scheme = planned(network)[1]
    seats = {node["id"]: node["max_ues"] for node in network["nodes"]}
    needs = {one["id"]: one["min_rate_mbps"] for one in network["ues"]}
    on = defaultdict(set)
    for one in network["ues"]:
        if one["id"] not in scheme.unserved.texts("ue"):
            on[one["serving"]].add(one["id"])

    def holds(node, ues):
        return len(ues) <= seats[node] and sum(needs[name] for name in ues) <= PEAK_MBPS

    exported_steps, skipped = steps(network, left_out)
    for step in exported_steps:
        # Off a cycle, a move must fit even if it is made before any UE of its step has left.
        for name, source, target in step:
            if not reaches(step, target, source):
                on[target].add(name)
                assert holds(target, on[target])
        for name, source, target in step:
            on[source].remove(name)
            on[target].add(name)
        assert all(holds(target, on[target]) for _, _, target in step)
    made = {name: number for number, step in enumerate(exported_steps, 1) for name, _, _ in step}
    handovers = {row["ue"]: row["step"] for row in scheme.handovers.rows()}
    assert sorted([*made, *skipped]) == sorted([*handovers, *scheme.unserved.texts("ue")])
    if not left_out & handovers.keys():
        assert made == handovers
