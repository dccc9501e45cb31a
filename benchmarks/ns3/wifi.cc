// One Wi-Fi channel, packet by packet: 802.11n, one stream, 20 MHz, Minstrel-HT, downlink only.
//
// Input:  seed settle_s measure_s aps stations
//         for each station: its AP, and its demand in Mbit/s (0 takes all it can get)
//         the path loss in dB between all radios, APs first, as a square matrix
// Output: for each station, the Mbit/s offered to it and delivered, and its part of all time on the air
//
// ns-3's AP serves one queue in order of arrival, which shares throughput. Real APs share airtime, so packets
// wait outside the MAC, and the station that has had least airtime is let in next, as in Linux's mac80211.

#include <ns3/boolean.h>
#include <ns3/config.h>
#include <ns3/constant-position-mobility-model.h>
#include <ns3/double.h>
#include <ns3/propagation-delay-model.h>
#include <ns3/propagation-loss-model.h>
#include <ns3/qos-txop.h>
#include <ns3/rng-seed-manager.h>
#include <ns3/simulator.h>
#include <ns3/ssid.h>
#include <ns3/sta-wifi-mac.h>
#include <ns3/string.h>
#include <ns3/uinteger.h>
#include <ns3/wifi-mac-queue.h>
#include <ns3/wifi-net-device.h>
#include <ns3/wifi-psdu.h>
#include <ns3/yans-wifi-helper.h>

#include <iostream>

using namespace ns3;

constexpr double TX_POWER_DBM = 16;
constexpr int PACKET_BYTES = 1500;
constexpr double PACKET_MBIT = PACKET_BYTES * 8e-6;
constexpr uint16_t ETHERTYPE = 0x88b5; // reserved for experiments
// Stations join one by one in silence, for ns-3 does not recover from a handshake that half failed.
constexpr double SCAN_S = 0.22;
constexpr double JOIN_S = 0.01;
constexpr double TICK_S = 1e-3;
constexpr double TURN_S = 4e-3;
constexpr double ACCESS_OVERHEAD_S = 150e-6; // AIFS, mean backoff, SIFS and acknowledgement

struct Station
{
    int ap;
    double demandMbps;
    Ptr<WifiNetDevice> device;
    double phyRateMbps = 6.5;
    double waiting = 0; // packets, of which the last may still be arriving
    double airtimeS = 0;
    int offered = 0;
    int delivered = 0;

    Mac48Address Address() const { return device->GetMac()->GetAddress(); }
    bool Associated() const { return StaticCast<StaWifiMac>(device->GetMac())->IsAssociated(); }
    double PacketS() const { return PACKET_MBIT / phyRateMbps; }
};

std::vector<Ptr<WifiNetDevice>> aps;
std::vector<Station> stations;

double QueuedS(const Station& station)
{
    auto queue = aps[station.ap]->GetMac()->GetTxopQueue(AC_BE);
    double bytes = queue->GetNBytes({WIFI_QOSDATA_UNICAST_QUEUE, station.Address(), 0});
    return bytes / PACKET_BYTES * station.PacketS();
}

// Lets turns into the MAC queue until it holds enough to keep the radio busy up to the next tick.
void Feed(int ap)
{
    while (true)
    {
        Station* next = nullptr;
        double queuedS = 0, leastS = INFINITY;
        for (auto& station : stations)
        {
            if (station.ap != ap || !station.Associated())
                continue;
            double ownS = QueuedS(station);
            queuedS += std::min(ownS, 1.5 * TURN_S); // one stalled station must not stop the others
            if (station.waiting >= 1 && ownS < 1.5 * TURN_S && station.airtimeS + ownS < leastS)
                next = &station, leastS = station.airtimeS + ownS;
        }
        if (!next || queuedS > 1.5 * TURN_S)
            return;
        int packets = std::min(next->waiting, std::round(TURN_S / next->PacketS()));
        next->waiting -= packets;
        while (packets--)
            aps[ap]->Send(Create<Packet>(PACKET_BYTES), next->Address(), ETHERTYPE);
    }
}

void Tick()
{
    for (auto& station : stations)
    {
        if (station.demandMbps == 0)
            continue;
        double before = std::floor(station.waiting);
        station.waiting += station.demandMbps * TICK_S / PACKET_MBIT;
        station.offered += std::floor(station.waiting) - before;
    }
    for (size_t ap = 0; ap < aps.size(); ap++)
        Feed(ap);
    Simulator::Schedule(Seconds(TICK_S), Tick);
}

void ChargeAirtime(WifiConstPsduMap psdus, WifiTxVector vector, double)
{
    auto psdu = psdus.begin()->second;
    for (auto& station : stations)
    {
        if (station.Address() != psdu->GetAddr1())
            continue;
        auto duration = WifiPhy::CalculateTxDuration(psdus, vector, WIFI_PHY_BAND_5GHZ);
        station.airtimeS += duration.GetSeconds() + ACCESS_OVERHEAD_S;
        if (psdu->GetHeader(0).IsQosData())
            station.phyRateMbps = vector.GetMode().GetDataRate(vector) / 1e6;
    }
}

// Two packets at once make the AP agree on block acknowledgements.
void Greet(Station* station)
{
    for (int packet = 0; packet < 2 && station->Associated(); packet++)
        aps[station->ap]->Send(Create<Packet>(10), station->Address(), ETHERTYPE);
}

bool Receive(Station* station, Ptr<NetDevice>, Ptr<const Packet>, uint16_t, const Address&)
{
    station->delivered++;
    return true;
}

void StartMeasuring()
{
    for (auto& station : stations)
    {
        station.airtimeS = station.offered = station.delivered = 0;
        if (station.demandMbps > 0)
            station.waiting -= std::floor(station.waiting);
    }
}

Ptr<YansWifiChannel> ReadChannel(const NodeContainer& nodes)
{
    for (auto node = nodes.Begin(); node != nodes.End(); node++)
        (*node)->AggregateObject(CreateObject<ConstantPositionMobilityModel>());
    auto losses = CreateObject<MatrixPropagationLossModel>();
    for (auto from = nodes.Begin(); from != nodes.End(); from++)
        for (auto to = nodes.Begin(); to != nodes.End(); to++)
        {
            double lossDb;
            std::cin >> lossDb;
            losses->SetLoss((*from)->GetObject<MobilityModel>(), (*to)->GetObject<MobilityModel>(), lossDb, false);
        }
    auto channel = CreateObject<YansWifiChannel>();
    channel->SetPropagationLossModel(losses);
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
    return channel;
}

void InstallRadios(const NodeContainer& nodes, int apCount)
{
    YansWifiPhyHelper phy;
    phy.SetChannel(ReadChannel(nodes));
    phy.Set("TxPowerStart", DoubleValue(TX_POWER_DBM));
    phy.Set("TxPowerEnd", DoubleValue(TX_POWER_DBM));
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211n);
    phy.Set("ChannelSettings", StringValue("{36, 20, BAND_5GHZ, 0}"));
    wifi.SetRemoteStationManager("ns3::MinstrelHtWifiManager");
    WifiMacHelper mac;
    auto ssid = [](int ap) { return SsidValue(Ssid("ap" + std::to_string(ap))); };
    for (int ap = 0; ap < apCount; ap++)
    {
        mac.SetType("ns3::ApWifiMac", "Ssid", ssid(ap));
        aps.push_back(DynamicCast<WifiNetDevice>(wifi.Install(phy, mac, nodes.Get(ap)).Get(0)));
        aps[ap]->GetPhy()->TraceConnectWithoutContext("PhyTxPsduBegin", MakeCallback(ChargeAirtime));
    }
    int node = apCount;
    for (auto& station : stations)
    {
        // An SSID for each AP holds the station where the plan put it, however many beacons it misses.
        Time joins = Seconds(SCAN_S + JOIN_S * (node - apCount));
        mac.SetType("ns3::StaWifiMac", "Ssid", ssid(station.ap), "MaxMissedBeacons", UintegerValue(1000),
                    "WaitBeaconTimeout", TimeValue(joins));
        Simulator::Schedule(joins + Seconds(JOIN_S / 2), Greet, &station);
        station.device = DynamicCast<WifiNetDevice>(wifi.Install(phy, mac, nodes.Get(node++)).Get(0));
        station.device->SetReceiveCallback(MakeBoundCallback(Receive, &station));
    }
}

int main()
{
    int seed, apCount, stationCount;
    double settleS, measureS;
    std::cin >> seed >> settleS >> measureS >> apCount >> stationCount;
    RngSeedManager::SetRun(seed);
    stations.resize(stationCount);
    for (auto& station : stations)
    {
        std::cin >> station.ap >> station.demandMbps;
        // Idle stations start out of step with each other.
        station.waiting = station.demandMbps > 0 ? std::fmod(0.618 * (&station - &stations[0]), 1) : INFINITY;
    }
    Config::SetDefault("ns3::WifiMacQueue::MaxDelay", TimeValue(Seconds(100)));
    // Otherwise one station that cannot hear its AP keeps it asking for an acknowledgement, and stops the rest.
    Config::SetDefault("ns3::QosTxop::UseExplicitBarAfterMissedBlockAck", BooleanValue(false));
    InstallRadios(NodeContainer(apCount + stationCount), apCount);

    double startS = SCAN_S + JOIN_S * stationCount;
    Simulator::Schedule(Seconds(startS), Tick);
    Simulator::Schedule(Seconds(startS + settleS), StartMeasuring);
    Simulator::Stop(Seconds(startS + settleS + measureS));
    Simulator::Run();
    for (auto& station : stations)
    {
        double packetMbps = PACKET_MBIT / measureS;
        std::cout << station.offered * packetMbps << ' ' << station.delivered * packetMbps << ' '
                  << station.airtimeS / measureS << '\n';
    }
    std::cout.flush();
    std::_Exit(0); // taking the network apart is slow, and nothing needs it
}
