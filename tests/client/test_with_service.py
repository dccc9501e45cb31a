"""The client, the exports' route and webhooks against a real service."""

import asyncio
import json
import socket
import uuid

import pytest

from asra.client import ApiError, AsyncClient, Client, UnreachableError
from asra.schema import Snapshot
from tests.export.networks import ap, exported, one_move, station
from tests.services.processes import eventually
from tests.snapshots import EXAMPLE


@pytest.fixture
def client(service):
    with Client(service.url) as client:
        yield client


@pytest.fixture
def snapshot():
    return station() | {"network": f"client/{uuid.uuid4()} é"}


def test_a_whole_round(client, snapshot):
    evaluation = client.evaluate(snapshot)
    job, scheme = client.plan(Snapshot.model_validate(snapshot), supersede=True)
    assert evaluation.replan
    assert evaluation.utility < scheme.utility <= evaluation.upper_bound + 1e-9
    assert client.job(job.id) == job
    assert client.newest_scheme(snapshot["network"]) == scheme

    done, failed = scheme.handovers[:2]
    assert client.explain(job.id, done.ue).node == done.to
    outcomes = [{"ue": done.ue, "result": "done"}, {"ue": failed.ue, "result": "failed"}]
    assert client.report_outcomes(job.id, outcomes).recorded == 2
    assert client.report_outcomes(job.id, outcomes).repeated == 2
    assert client.report_outcomes(job.id, []).recorded == 0
    steering = client.plan(snapshot)[1].basis.steering
    assert (steering.held, steering.backed_off) == ([done.ue], {failed.ue: [failed.to]})


def test_the_async_client_plans_several_at_once(service, snapshot):
    async def plan_three():
        async with AsyncClient(service.url) as client:
            return await asyncio.gather(*(client.plan(snapshot) for _ in range(3)))

    jobs, schemes = zip(*asyncio.run(plan_three()), strict=True)
    assert len({job.id for job in jobs}) == 3
    assert schemes[0].assignments == schemes[1].assignments == schemes[2].assignments


def test_an_idempotency_key_makes_one_job(client, snapshot):
    key = uuid.uuid4().hex
    assert client.submit(snapshot, idempotency_key=key).id == client.submit(snapshot, idempotency_key=key).id


@pytest.mark.parametrize("name", ["..", ".", "a/b", "50%2F", "a b?c#d", "终端"])
def test_any_id_can_be_asked_about(client, name):
    job, _ = client.plan(one_move(ap("a"), ap("b"), id=name) | {"network": name})
    assert client.explain(job.id, name).ue == name
    assert client.newest_scheme(name).network == name


def test_a_refusal_names_the_place(client):
    with pytest.raises(ApiError, match=r"^422 .*ues\[0\]\.weight") as refusal:
        client.plan(one_move(ap("a"), ap("b"), weight=-1))
    assert refusal.value.problem.code == "invalid_input"


@pytest.mark.parametrize(("format", "timer"), [("csv", 0), ("a1", 0), ("hostapd", 0), ("ubus", 50)])
def test_the_service_exports_as_the_library_does(client, format, timer):
    network = station() | {"network": None}
    job, _ = client.plan(network)
    expected = exported(network, format, disassociate_after=timer).content.decode()
    assert client.export(job.id, format, disassociate_after=timer) == expected


def test_a_key_and_a_callback_reach_the_service(embedded, webhooks, snapshot):
    url = embedded.api.url
    with Client(url) as stranger, pytest.raises(ApiError, match=r"^401"):
        stranger.submit(snapshot)
    with Client(url, api_key="first-key") as client:
        job = client.wait(client.submit(snapshot, callback=webhooks.url()).id)
    [event] = eventually(lambda: webhooks.events[job.id], "the webhook")
    assert (event["type"], event["data"]) == ("job.succeeded", json.loads(job.model_dump_json()))


def test_files_are_uploaded_with_their_nodes_and_options(client, snapshot):
    table = ('réading "1".csv', b"who,node,rssi_dbm\nphone,lobby,-71\n")
    arguments = {
        "nodes": ("nodes.csv", b"id,kind,streams\nlobby,ap,2\n"),
        "options": {"column": {"ue": "who"}, "network": snapshot["network"]},
        "idempotency_key": uuid.uuid4().hex,
    }
    job = client.wait(client.upload(table, **arguments).id)
    assert job.network == snapshot["network"]
    assert client.scheme(job.id).assignments[0].rate_mbps == pytest.approx(2 * 16.9)
    assert client.upload(table, **arguments).id == job.id
    assert client.wait(client.upload(EXAMPLE, what_if=True).id).what_if


def test_a_trial_is_compared_with_the_network_s_scheme_and_leaves_it_alone(client, snapshot):
    name = snapshot["network"]
    live, scheme = client.plan(snapshot)
    trial, _ = client.plan(snapshot | {"policy": {"max_handovers": 0}}, what_if=True)
    assert {row.ue for row in client.compare(live.id, trial.id).ues} == {move.ue for move in scheme.handovers}
    assert [row.job_id for row in client.history(name)] == [live.id]
    assert [network.job.id for network in client.networks() if network.name == name] == [live.id]

    client.report_outcomes(live.id, [{"ue": scheme.handovers[0].ue, "result": "done"}])
    assert [move.ue for move in client.outcome_memory(name).moves] == [scheme.handovers[0].ue]
    client.forget_outcomes(name)
    assert client.outcome_memory(name).moves == []


def test_only_calls_to_other_machines_go_to_the_environment_s_proxy(service, snapshot, monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as proxy:
        proxy.setblocking(False)
        for name in ("no_proxy", "NO_PROXY", "http_proxy"):
            monkeypatch.delenv(name, raising=False)
        monkeypatch.setenv("HTTP_PROXY", f"http://127.0.0.1:{proxy.getsockname()[1]}")
        for url in (service.url, service.url.replace("127.0.0.1", "localhost")):
            with Client(url, retries=0) as client:
                assert client.evaluate(snapshot).replan
        assert asyncio.run(AsyncClient(service.url, retries=0).evaluate(snapshot)).replan
        with pytest.raises(BlockingIOError):
            proxy.accept()
        with (
            Client("http://planner.invalid", retries=0, timeout_s=0.1) as far,
            pytest.raises(UnreachableError),
        ):
            far.job("any")
        with proxy.accept()[0] as call:
            assert call.recv(100).startswith(b"GET http://planner.invalid/")
