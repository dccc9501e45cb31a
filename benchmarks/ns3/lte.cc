// LTE cells on one 20 MHz carrier: one antenna, proportional-fair scheduling, full downlink buffers.
//
// Input:  seed settle_s measure_s cells ues
//         each cell's power in dBm
//         each UE's cell
//         the path loss in dB from each UE to each cell
// Output: each UE's delivered Mbit/s

#include <ns3/boolean.h>
#include <ns3/config.h>
#include <ns3/constant-position-mobility-model.h>
#include <ns3/lte-enb-net-device.h>
#include <ns3/lte-enb-phy.h>
#include <ns3/lte-helper.h>
#include <ns3/lte-ue-net-device.h>
#include <ns3/lte-ue-rrc.h>
#include <ns3/propagation-loss-model.h>
#include <ns3/rng-seed-manager.h>
#include <ns3/simulator.h>
#include <ns3/spectrum-channel.h>
#include <ns3/uinteger.h>

#include <iostream>

using namespace ns3;

constexpr int DOWNLINK_BLOCKS = 100;
constexpr int UPLINK_BLOCKS = 6; // the fewest: nothing is measured there

std::vector<double> deliveredBits;

void Receive(int ue, uint16_t, uint8_t, uint32_t bytes, uint64_t)
{
    deliveredBits[ue] += 8 * bytes;
}

// A UE that cannot decode its cell may have no bearer to listen to, and then counts nothing.
void StartMeasuring(NodeContainer ues)
{
    for (size_t ue = 0; ue < ues.GetN(); ue++)
    {
        auto node = "/NodeList/" + std::to_string(ues.Get(ue)->GetId());
        Config::ConnectWithoutContextFailSafe(node + "/DeviceList/0/LteUeRrc/DataRadioBearerMap/*/LteRlc/RxPDU",
                                              MakeBoundCallback(Receive, static_cast<int>(ue)));
    }
}

void SetLosses(Ptr<SpectrumChannel> channel, NodeContainer cells, NodeContainer ues, std::vector<double> lossDb)
{
    auto losses = DynamicCast<MatrixPropagationLossModel>(channel->GetPropagationLossModel());
    for (size_t ue = 0; ue < ues.GetN(); ue++)
        for (size_t cell = 0; cell < cells.GetN(); cell++)
            losses->SetLoss(ues.Get(ue)->GetObject<MobilityModel>(), cells.Get(cell)->GetObject<MobilityModel>(),
                            lossDb[ue * cells.GetN() + cell]);
}

std::vector<double> Read(int count)
{
    std::vector<double> numbers(count);
    for (auto& number : numbers)
        std::cin >> number;
    return numbers;
}

int main()
{
    int seed, cellCount, ueCount;
    double settleS, measureS;
    std::cin >> seed >> settleS >> measureS >> cellCount >> ueCount;
    auto powerDbm = Read(cellCount), cellOf = Read(ueCount), lossDb = Read(ueCount * cellCount);
    RngSeedManager::SetRun(seed);
    Config::SetDefault("ns3::LteEnbRrc::SrsPeriodicity", UintegerValue(80)); // room for 80 UEs in a cell
    Config::SetDefault("ns3::LteUePhy::EnableRlfDetection", BooleanValue(false)); // it needs a core network

    NodeContainer cells(cellCount), ues(ueCount), all(cells, ues);
    for (auto node = all.Begin(); node != all.End(); node++)
        (*node)->AggregateObject(CreateObject<ConstantPositionMobilityModel>());
    auto lte = CreateObject<LteHelper>();
    // CQI from the data channel misses the interference while a UE is not scheduled, and then reads far too high.
    lte->SetAttribute("UsePdschForCqiGeneration", BooleanValue(false));
    lte->SetPathlossModelType(MatrixPropagationLossModel::GetTypeId());
    lte->SetEnbDeviceAttribute("DlBandwidth", UintegerValue(DOWNLINK_BLOCKS));
    lte->SetEnbDeviceAttribute("UlBandwidth", UintegerValue(UPLINK_BLOCKS));
    auto cellDevices = lte->InstallEnbDevice(cells), ueDevices = lte->InstallUeDevice(ues);
    SetLosses(lte->GetDownlinkSpectrumChannel(), cells, ues, lossDb);
    SetLosses(lte->GetUplinkSpectrumChannel(), cells, ues, lossDb);
    for (int cell = 0; cell < cellCount; cell++)
        DynamicCast<LteEnbNetDevice>(cellDevices.Get(cell))->GetPhy()->SetTxPower(powerDbm[cell]);
    for (int ue = 0; ue < ueCount; ue++)
        lte->Attach(ueDevices.Get(ue), cellDevices.Get(cellOf[ue]));
    lte->ActivateDataRadioBearer(ueDevices, EpsBearer(EpsBearer::NGBR_VIDEO_TCP_DEFAULT));

    deliveredBits.resize(ueCount);
    Simulator::Schedule(Seconds(settleS), StartMeasuring, ues);
    Simulator::Stop(Seconds(settleS + measureS));
    Simulator::Run();
    for (double bits : deliveredBits)
        std::cout << bits / measureS / 1e6 << '\n';
    std::cout.flush();
    std::_Exit(0); // taking the network apart is slow, and nothing needs it
}
