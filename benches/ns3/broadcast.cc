// ns-3's side of the comparison: stations that stand still, and broadcast over 802.11p at 6 Mbit/s.
//
// It prints how many messages each station began, and then how many came to another station, each
// counted once there.

#include <fstream>
#include <iostream>
#include <set>
#include <string>
#include <vector>

#include <ns3/core-module.h>
#include <ns3/mobility-module.h>
#include <ns3/network-module.h>
#include <ns3/wave-module.h>
#include <ns3/wifi-module.h>

namespace {

using namespace ns3;

constexpr uint16_t GEONETWORKING = 0x8947;
// A relay waits for up to this long, so that its neighbours do not all repeat at once.
constexpr double LONGEST_WAIT_S = 0.01;

struct Work {
    double range_m = 250;
    uint32_t bytes = 100; // above the LLC header
    double hertz = 1;     // of new messages at each station
    double seconds = 1;
    uint32_t hops = 1;
};

class Traffic {
  public:
    Traffic(const Work& work, const NetDeviceContainer& devices)
        : work(work), devices(devices), begun(devices.GetN()), known(devices.GetN()) {
        for (uint32_t station = 0; station < devices.GetN(); ++station) {
            devices.Get(station)->SetReceiveCallback(MakeCallback(&Traffic::Hear, this));
            PlanNext(station);
        }
    }

    void Print() const {
        for (const uint32_t count : begun) {
            std::cout << count << ' ';
        }
        std::cout << heard << '\n';
    }

  private:
    struct Label {
        uint32_t message;
        uint32_t hops;
    };

    void PlanNext(uint32_t station) {
        const Time pause = Seconds(pauses->GetValue(1 / work.hertz, 0));
        if (Simulator::Now() + pause < Seconds(work.seconds)) {
            Simulator::Schedule(pause, &Traffic::Begin, this, station);
        }
    }

    void Begin(uint32_t station) {
        ++begun[station];
        known[station].insert(++messages);
        Send(station, {messages, 1});
        PlanNext(station);
    }

    void Send(uint32_t station, Label label) {
        const auto packet = Create<Packet>(reinterpret_cast<const uint8_t*>(&label), sizeof label);
        packet->AddPaddingAtEnd(work.bytes - sizeof label);
        devices.Get(station)->Send(packet, Mac48Address::GetBroadcast(), GEONETWORKING);
    }

    bool Hear(Ptr<NetDevice> device, Ptr<const Packet> packet, uint16_t, const Address&) {
        Label label{};
        packet->CopyData(reinterpret_cast<uint8_t*>(&label), sizeof label);
        const uint32_t station = device->GetNode()->GetId();
        if (known[station].insert(label.message).second) {
            ++heard;
            if (label.hops++ < work.hops) {
                const Time wait = Seconds(waits->GetValue(0, LONGEST_WAIT_S));
                Simulator::Schedule(wait, &Traffic::Send, this, station, label);
            }
        }
        return true;
    }

    Work work;
    NetDeviceContainer devices;
    std::vector<uint32_t> begun;
    std::vector<std::set<uint32_t>> known;
    uint32_t messages = 0;
    uint64_t heard = 0;
    Ptr<ExponentialRandomVariable> pauses = CreateObject<ExponentialRandomVariable>();
    Ptr<UniformRandomVariable> waits = CreateObject<UniformRandomVariable>();
};

NodeContainer ReadStations(const std::string& path) {
    std::ifstream file(path);
    NodeContainer nodes;
    for (Vector place; file >> place.x >> place.y;) {
        const auto standing = CreateObject<ConstantPositionMobilityModel>();
        standing->SetPosition(place);
        const auto node = CreateObject<Node>();
        node->AggregateObject(standing);
        nodes.Add(node);
    }
    return nodes;
}

NetDeviceContainer InstallRadios(const NodeContainer& nodes, double range_m) {
    YansWifiChannelHelper channel;
    channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
    channel.AddPropagationLoss("ns3::RangePropagationLossModel", "MaxRange", DoubleValue(range_m));
    YansWifiPhyHelper phy;
    phy.SetChannel(channel.Create());
    const StringValue rate("OfdmRate6MbpsBW10MHz");
    Wifi80211pHelper wifi = Wifi80211pHelper::Default();
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager", "DataMode", rate, "NonUnicastMode", rate);
    return wifi.Install(phy, QosWaveMacHelper::Default(), nodes);
}

} // namespace

int main(int argc, char** argv) {
    Work work;
    std::string places;
    CommandLine options;
    options.AddValue("places", "a file with each station's x and y", places);
    options.AddValue("range", "in metres", work.range_m);
    options.AddValue("bytes", "of a message, with its GeoNetworking and BTP headers", work.bytes);
    options.AddValue("hertz", "new messages at each station", work.hertz);
    options.AddValue("seconds", "for which messages begin", work.seconds);
    options.AddValue("hops", "the most that a message takes", work.hops);
    options.Parse(argc, argv);

    Traffic traffic(work, InstallRadios(ReadStations(places), work.range_m));
    Simulator::Run();
    traffic.Print();
    Simulator::Destroy();
}
