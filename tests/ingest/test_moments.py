"""Who is there, and when."""

import pytest

from asra.ingest import parse_options, read_samples
from tests.ingest.files import (
    AWAY,
    HOME,
    STATION,
    as_file,
    beacon,
    convert,
    heard,
    mro,
    mro_object,
    of_nodes,
    of_ues,
    refusal,
    warned,
)


def connection(ue, *seconds, row="50 1300 10 NIL NIL NIL", year=2026):
    times = (f"{year}-03-02T09:{second // 60:02}:{second % 60:02}" for second in seconds)
    return "".join(mro_object(1, row, ue=ue, time=time) for time in times)


QUARTER = mro(connection(1, 0, 5, 10), connection(2, 3, 8), connection(3, 300, 305), connection(4, 885, 890))


def samples(*contents, most=None, **options):
    files = [as_file(content, name) for content, name in zip(contents, "abc", strict=False)]
    return read_samples(files, options=parse_options(options), most_moments=most)


def test_the_moment_is_the_last_or_the_one_asked_for():
    last = convert(QUARTER)
    assert (list(of_ues(last)), warned(last)["connections_not_live"]) == (["7-1-4"], 3)
    busiest = last["warnings"][0]["message"].split("the busiest is ")[1].split(",")[0]
    assert list(of_ues(convert(QUARTER, measured_at=busiest))) == ["7-1-1", "7-1-2"]
    local = convert(QUARTER, measured_at="2026-03-02T09:05:02", timezone="Asia/Shanghai")
    assert heard(local, "age_s") == {("7-1-3", "100-1"): 2}
    assert "no connection is live then. The MRO reports run from" in refusal(
        QUARTER, measured_at="2026-03-02T09:10"
    )


def test_a_longer_reporting_period_keeps_connections_longer():
    assert len(convert(mro(connection(1, 0, 60, 120), connection(2, 50, 110, 170)))["ues"]) == 2


def test_a_neighbour_that_is_no_longer_reported_no_longer_interferes():
    file = mro(connection(1, 0, row="50 1300 10 45 1300 99"), connection(1, 5, 10, 15))
    assert list(of_nodes(convert(file))) == ["100-1"]


def test_mro_files_are_joined_by_moment_and_other_files_are_a_sample_each():
    other_enb = mro(connection(9, 302), enb=200)
    found = samples(QUARTER, "ue,node,rsrp\nu,a,-90\n", other_enb)
    assert found[0].ue_ids == ["u"]
    assert [sorted(each.ue_ids) for each in found if "7-1-9" in each.ue_ids] == [["7-1-3", "7-1-9"]]
    assert {tuple(each.node_ids) for each in found[1:]} == {("100-1", "200-1")}
    times = [each.header.measured_at for each in found[1:]]
    assert times == sorted(set(times))
    assert [each.ue_ids for each in samples(QUARTER, most=2)] == [samples(QUARTER)[0].ue_ids, ["7-1-4"]]


@pytest.mark.parametrize("year", [2027, 2062])
def test_a_mistyped_year_in_any_format(year):
    table = "ue,node,rssi,time\n" + "".join(
        f"u{n},a,-50,{year if n == 1 else 2026}-03-02 09:00:0{n}\n" for n in range(4)
    )
    log = "".join(beacon(HOME, 100, start=f"{year if n == 1 else 2026}-03-02 09:00:0{n} ") for n in range(4))
    for content in (table, log, mro(connection(1, 0, 1, 3), connection(2, 2, year=year))):
        snapshot = convert(content)
        assert (snapshot["measured_at"], warned(snapshot)["time_implausible"]) == ("2026-03-02T09:00:03Z", 1)


def test_a_second_campaign_is_no_typing_error():
    rows = (f"u{n},a,-50,2025-03-{2 if n < 20 else 9:02} 09:00:{n:02}\n" for n in range(23))
    assert convert("ue,node,rssi,time\n" + "".join(rows))["measured_at"] == "2025-03-09T09:00:22Z"


def test_a_tables_silent_ues_are_said_and_max_age_sets_them_aside():
    table = "ue,node,rssi,serving,pinned,time\n"
    table += "old,a,-50,a,,2026-03-02 09:00\nfixed,a,-50,a,yes,2026-03-02 09:00\n"
    table += "new,a,-50,a,,2026-03-02 09:10\n"
    assert warned(convert(table)) == {"ues_silent": 1}
    limited = convert(table, policy={"max_age_s": 30})
    assert (list(of_ues(limited)), warned(limited)) == (["fixed", "new"], {"ues_gone": 1})


@pytest.mark.parametrize(
    "time",
    [
        "Mar 2, 2026, 10:15:00\u202fAM GMT+1",
        "2 Mar 2026, 09:15:00 UTC",
        "2 Mar 2026, 14:45:00 GMT+5:30",
        "02.03.2026, 10:15:00 GMT+1",
        "2 mars 2026, 10:15:00 UTC+1",
        "2 de mar. de 2026, 06:15:00 GMT-3",
        "2 мар. 2026 г., 12:15:00 GMT+3",
        "2026年3月2日 GMT+8 17:15:00",
        "2026/03/02 9:15:00 UTC",
    ],
)
def test_lucis_times_in_each_language(time):
    snapshot = convert(beacon(HOME, 100, start=f"[{time}] daemon.notice: hostapd: wlan0: "))
    assert snapshot["measured_at"] == "2026-03-02T09:15:00Z"


def test_a_log_time_that_is_unclear_is_said():
    named = beacon(HOME, 100, start="[Mar 2, 2026, 4:15:00 AM EST] hostapd: ")
    assert "timezone_assumed" in warned(convert(named))
    assert convert(named, timezone="America/New_York")["measured_at"] == "2026-03-02T09:15:00Z"
    assert "times_unread" in warned(convert(beacon(HOME, 100, start="[2. maalisk. klo 9.15.00] hostapd: ")))


def test_a_log_is_read_up_to_the_moment_asked_for():
    log = (
        beacon(HOME, 100, start="2026-03-02 09:00:00 ")
        + f"2026-03-02 09:10:00 AP-STA-DISCONNECTED {STATION}\n"
    )
    assert list(of_ues(convert(log, measured_at="2026-03-02T09:05:00"))) == [STATION]


def test_a_passer_by_stays_if_it_is_on_a_cell():
    dump = {STATION: {"hostapd.a": {"connected": False, "signal": -60}}}
    assert convert(dump)["ues"] == []
    assert of_ues(convert(dump, f"ue,node,rsrp,serving\n{STATION},c,-90,c\n")) == {STATION: "c"}


def test_a_station_that_an_aps_newest_state_lacks_has_left():
    def state(time, *stations):
        ssid = {"bssid": HOME, "associations": [{"station": mac, "rssi": -50} for mac in stations]}
        return {"data": {"unit": {"localtime": time}, "interfaces": [{"ssids": [ssid]}]}}

    history = {"data": [state(1772442960, STATION), state(1772442900, STATION, AWAY)]}
    assert of_ues(convert(history)) == {STATION: HOME}
